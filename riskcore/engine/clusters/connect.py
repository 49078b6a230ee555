"""The ways to get a cluster: start a local one, join a scheduler, borrow a client, or ask Slurm."""

import json
import logging
import math
import os
import re
import signal
import ssl
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from multiprocessing import resource_tracker
from pathlib import Path

import dask
from dask.utils import parse_timedelta
from distributed import Client, LocalCluster
from distributed.comm import CommClosedError

from riskcore.engine.clusters.cluster import Cluster
from riskcore.engine.clusters.patience import Patience
from riskcore.engine.clusters.slurm import SlurmJobs
from riskcore.errors import InputError, RunError
from riskcore.files import read_text
from riskcore.study.slurm import SlurmSettings

_CLOSE_SECONDS = 5
# An adaptive cluster aims to clear the work that it can see within its target duration. Showing it
# several times that much for each thread lets it grow by this factor at each step.
_GROWTH = 4
# dask blames a task for each worker that dies under it. When jobs reach their walltime together,
# an innocent task is handed from one dying worker to the next.
_SLURM_SETTINGS = {"distributed.scheduler.allowed-failures": 20}
# A scheduler in this process would only handle each result a second time.
_BESIDE_SCHEDULER = {"direct_to_workers": True}
_TLS_WORDS = re.compile(r"\b(TLS|SSL|encryption)")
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
    patience = Patience.from_environment()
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
        client = _own(_OwnClient(cluster, **_BESIDE_SCHEDULER), resources)
        return Cluster(client, resources.pop_all(), notify, patience, promised_threads=cores)


def join_scheduler(scheduler: str, notify: Callable[[str], None]) -> Cluster:
    """`scheduler` is an address or the absolute path of a dask scheduler file."""
    patience = Patience.from_environment()
    address = _address_in(Path(scheduler)) if Path(scheduler).is_absolute() else scheduler
    try:
        client = _client_in_time(address, patience.connect_s)
    except Exception as error:
        raise _why_not_connected(address, error) from error
    notify(f"Connected to the scheduler at {address}")
    resources = ExitStack()
    return Cluster(_own(client, resources), resources, notify, patience, _adaptive_backlog_s())


def borrow(client: Client, notify: Callable[[str], None]) -> Cluster:
    """A user's own client, which stays open."""
    if not isinstance(client, Client):
        raise InputError(f"the client must be a dask Client, not {type(client).__name__}")
    if client.status != "running" or client.asynchronous:
        raise InputError("the dask Client must be running, and not asynchronous")
    return Cluster(client, ExitStack(), notify, Patience.from_environment(), _adaptive_backlog_s())


def start_slurm(
    settings: SlurmSettings, log_folder: Path, notify: Callable[[str], None]
) -> Cluster:
    from dask_jobqueue import SLURMCluster

    # The queue may take days. Jobs that will never bring a worker are found by SlurmJobs.
    patience = replace(Patience.from_environment(), no_worker_s=math.inf)
    with ExitStack() as starting:
        try:
            with dask.config.set(_SLURM_SETTINGS):
                empty = starting.enter_context(SLURMCluster(**settings.cluster_options()))
            client = _own(_OwnClient(empty, **_BESIDE_SCHEDULER), starting)
        except (OSError, RuntimeError, ValueError) as error:
            raise RunError(f"cannot start a scheduler for Slurm's workers: {error}") from error
        resources = starting.pop_all()
    threads = settings.jobs * settings.cores
    cluster = Cluster(client, resources, notify, patience, promised_threads=threads)
    jobs = SlurmJobs(settings, empty.scheduler, log_folder, cluster.window, notify)
    resources.callback(jobs.close)
    jobs.start(patience.slurm_poll_s)
    return cluster


def _adaptive_backlog_s() -> float:
    return _GROWTH * parse_timedelta(dask.config.get("distributed.adaptive.target-duration"))


def _own(client: Client, resources: ExitStack) -> Client:
    resources.callback(client.close, timeout=_CLOSE_SECONDS)
    return client


def _why_not_connected(address: str, error: BaseException) -> Exception:
    causes = [error]
    while cause := causes[-1].__cause__ or causes[-1].__context__:
        causes.append(cause)
    uses_tls = address.startswith("tls://")
    hung_up = isinstance(error, CommClosedError)
    of_tls = [c for c in causes if isinstance(c, ssl.SSLError) or _TLS_WORDS.search(str(c))]
    if of_tls or (uses_tls and (hung_up or isinstance(error, FileNotFoundError | PermissionError))):
        return RunError(
            f"TLS error with the scheduler at {address}: {(of_tls or causes)[-1]}. Check the "
            "certificates and keys under distributed.comm.tls in dask's configuration"
        )
    if isinstance(error, ValueError):
        return InputError(
            f"'{address}' is not a scheduler address ({error}); write it as tcp://HOST:8786"
        )
    if hung_up:
        return RunError(
            f"cannot reach a dask scheduler at {address}: it hung up. "
            "If it uses TLS, start the address with tls://"
        )
    return RunError(
        f"cannot reach a dask scheduler at {address}; check the address and that it is running"
    )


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


class _OwnClient(Client):
    """Not dask's default client, which is tied to a thread: each rule runs in another."""

    def __init__(self, cluster: object, **options: float) -> None:
        try:
            super().__init__(cluster, set_as_default=False, **options)
        except Exception:
            # Left to the garbage collector, it may close while the next one starts, and deadlock.
            with suppress(Exception):
                self.close(timeout=_CLOSE_SECONDS)
            raise


def _client_in_time(address: str, seconds: float) -> Client:
    """dask's own timeout misses a peer that accepts the connection and then says nothing."""
    outcome: Future[Client] = Future()

    def connect() -> None:
        try:
            outcome.set_result(_OwnClient(address, timeout=seconds / 2))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=connect, daemon=True).start()
    return outcome.result(seconds)


def _address_in(path: Path) -> str:
    try:
        return str(json.loads(read_text(path))["address"])
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} is neither an address such as tcp://HOST:8786 "
            "nor a file written by 'dask scheduler --scheduler-file'"
        ) from None
