"""The three ways to get a cluster: start a local one, join a scheduler, or ask Slurm."""

import json
import logging
import math
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from importlib import import_module
from multiprocessing import resource_tracker
from pathlib import Path

import dask
from distributed import Client, LocalCluster, SpecCluster

from riskcore.engine.cluster import Cluster
from riskcore.errors import InputError, RunError
from riskcore.files import read_text
from riskcore.study.slurm import SlurmSettings

_CONNECT_SECONDS = 5
_PATIENCE_SECONDS = 120
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_LOCAL_SETTINGS = {
    # dask has workers return freed memory at once, and numpy then keeps waiting for fresh pages.
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None,
    # These watch on behalf of a dashboard, and take their time from the workers' cores.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "10s",
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.worker.memory.monitor-interval": "10s",
}


def start_local(cores: int, notify: Callable[[str], None]) -> Cluster:
    """One single-threaded worker per core, on loopback. Workers end when this process does."""
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    notify(f"Starting a local cluster with {cores} worker{'s' * (cores > 1)}")
    with ExitStack() as resources, _children_ignore_ctrl_c():
        resources.enter_context(dask.config.set(_LOCAL_SETTINGS))
        cluster = resources.enter_context(
            LocalCluster(
                n_workers=cores,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                worker_dashboard_address=None,
                memory_limit=0,
                silence_logs=logging.CRITICAL if logging.root.manager.disable else logging.WARNING,
            )
        )
        return Cluster(_client(cluster), resources.pop_all(), notify, _PATIENCE_SECONDS)


def join_scheduler(scheduler: str, notify: Callable[[str], None]) -> Cluster:
    """`scheduler` is an address or the absolute path of a dask scheduler file."""
    address = _address_in(Path(scheduler)) if Path(scheduler).is_absolute() else scheduler
    try:
        client = _client_in_time(address)
    except ValueError as error:
        raise InputError(
            f"'{address}' is not a scheduler address ({error}); write it as tcp://HOST:8786"
        ) from None
    except Exception as error:
        raise RunError(
            f"cannot reach a dask scheduler at {address}; check the address and that it is running"
        ) from error
    notify(f"Connected to the scheduler at {address}")
    return Cluster(client, ExitStack(), notify, _PATIENCE_SECONDS)


def require_jobqueue() -> None:
    """Call this in the main thread first: importing dask-jobqueue takes over Ctrl-C."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        import_module("dask_jobqueue")
    except ImportError:
        raise InputError("Slurm needs dask-jobqueue; install riskcore's 'slurm' extra") from None
    signal.signal(signal.SIGINT, handler)


def start_slurm(
    settings: SlurmSettings, log_folder: Path, notify: Callable[[str], None]
) -> Cluster:
    from dask_jobqueue import SLURMCluster

    # The path goes unquoted into the job script; a relative one has none of the user's text.
    log_directory = os.path.relpath(log_folder)
    with ExitStack() as resources:
        try:
            cluster = resources.enter_context(
                SLURMCluster(log_directory=log_directory, **settings.cluster_options())
            )
            cluster.scale(jobs=settings.jobs)
            cluster.sync(_await_submission, cluster)
            client = _client(cluster)
        except (OSError, RuntimeError, ValueError) as error:
            cause = str(error).rpartition("stderr:")[2].strip()
            raise RunError(f"cannot submit workers to Slurm: {cause}") from error
        notify(f"Submitted {settings.jobs} Slurm job{'s' * (settings.jobs > 1)}")
        return Cluster(client, resources.pop_all(), notify, patience_seconds=math.inf)


async def _await_submission(cluster: SpecCluster) -> None:
    """dask only logs a job that Slurm refuses; awaiting that job raises the cause."""
    await cluster
    for job in cluster.workers.values():
        await job


@contextmanager
def _children_ignore_ctrl_c() -> Iterator[None]:
    """Ctrl-C reaches every worker too, and each would print a traceback. They inherit this mask."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # After a kill, the tracker frees the workers' semaphores, and need not say so.
    os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
    resource_tracker.ensure_running()  # started later, it would lift the mask
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _client(cluster: object, **options: int) -> Client:
    """Not dask's default client, which is tied to a thread: each rule runs in another."""
    return Client(cluster, set_as_default=False, **options)


def _client_in_time(address: str) -> Client:
    """dask's own timeout misses a peer that accepts the connection and then says nothing."""
    outcome: Future[Client] = Future()

    def connect() -> None:
        try:
            outcome.set_result(_client(address, timeout=_CONNECT_SECONDS))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    return outcome.result(2 * _CONNECT_SECONDS)


def _address_in(path: Path) -> str:
    try:
        return str(json.loads(read_text(path))["address"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is neither an address such as tcp://HOST:8786 "
            "nor a file written by 'dask scheduler --scheduler-file'"
        ) from None
