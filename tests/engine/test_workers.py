"""Tasks on a real scheduler and a real worker, each a process of its own, on loopback."""

import gc
import itertools
import pickle
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import dask
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster, Scheduler, Security, SpecCluster, Worker

from riskcore.engine.archive import limits_archive, risk_archive
from riskcore.engine.clusters import parcel
from riskcore.engine.clusters.connect import join_scheduler
from riskcore.engine.clusters.workers import Cancelled, Workers
from riskcore.engine.code import Code
from riskcore.errors import InputError, RunError
from riskcore.models.registry import get_model
from riskcore.study.sweep import read_sweep
from tests.commands import run_command, wait_until
from tests.engine.clusters import Link, start_scheduler, start_worker

CODE = Code.of(get_model("route_containment"))
NO_DASHBOARD = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("dask"), []

    def spawn(*words):
        processes.append(subprocess.Popen(words, stderr=subprocess.DEVNULL, cwd=folder))
        return processes[-1]

    try:
        scheduler, address = start_scheduler(spawn, folder / "scheduler.json")
        start_worker(spawn, address, threads=4)
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
            yield SimpleNamespace(scheduler=scheduler, address=address, client=client)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def joining(address, notify=lambda message: None):
    return closing(Workers(partial(join_scheduler, address, notify), in_process_seconds=0))


def naps(seconds=0.05):
    return ((number, partial(time.sleep, seconds)) for number in itertools.count())


def test_sweeps_in_threads_share_one_cluster_and_give_the_same_bits(cluster, tmp_path):
    def write(rnp_nm, workers, out):
        grid = {"model": "longitudinal", "separation_nm": [15, 20, 30], "rnp_nm": rnp_nm}
        grid |= {"speed_scale_kt": [2.5, 5.5], "speed_limit_kt": 75, "solve": "interval_min"}
        sweep, folder = read_sweep("s", grid), tmp_path / out / str(rnp_nm)
        files = []
        for archive in risk_archive(sweep, folder), limits_archive(sweep, folder):
            if out == "cluster":  # said to be dear, so that it is cut finely
                cost = 3 / archive.work.size
                archive = replace(archive, work=replace(archive.work, seconds_per_point=cost))
            files.append(archive.write(workers, tmp_path / out / "points"))
        return files

    said, rnps = [], [1, 2, 4]
    with joining(cluster.address, said.append) as workers, ThreadPoolExecutor(3) as threads:
        there = list(threads.map(partial(write, workers=workers, out="cluster"), rnps))
    here = [write(rnp, Workers(), "here") for rnp in rnps]
    assert said.count(f"Connected to the scheduler at {cluster.address}") == 1
    assert len(list(tmp_path.glob("cluster/points/*/*.points"))) >= 6 * 6
    for pair in zip(itertools.chain(*here), itertools.chain(*there), strict=True):
        ours, theirs = map(xr.load_dataset, pair)
        for name, variable in ours.data_vars.items():
            assert variable.values.tobytes() == theirs[name].values.tobytes()
            assert variable.encoding["chunksizes"] == theirs[name].encoding["chunksizes"]


@pytest.mark.parametrize(
    ("threads", "work_seconds", "block_seconds"),
    [(2, 1000, 5), (64, 512, 1), (64, 10, 0.5), (512, 512 * 60, 7.5), (500, 1e9, 10)],
)
def test_blocks_are_sized_for_the_threads(threads, work_seconds, block_seconds):
    workers = Workers(lambda: SimpleNamespace(threads=lambda: threads), in_process_seconds=0)
    workers.expect(work_seconds)
    assert workers.block_seconds() == block_seconds


def test_cancelling_frees_the_cluster_and_leaves_a_borrowed_client_open(cluster):
    with closing(Workers.on_client(cluster.client)) as workers, ThreadPoolExecutor(2) as threads:
        runs = [threads.submit(list, workers.run(CODE, naps())) for _ in range(2)]
        wait_until(lambda: any(cluster.client.processing().values()))
        workers.cancel()
        assert all(isinstance(run.exception(timeout=60), Cancelled) for run in runs)
        with pytest.raises(Cancelled):
            next(workers.run(CODE, naps()))
    wait_until(lambda: not cluster.client.futures and not any(cluster.client.processing().values()))
    assert cluster.client.submit(abs, -1).result() == 1


def test_closing_a_borrowed_client_ends_the_work(cluster):
    client = Client(cluster.address, set_as_default=False)
    results = Workers.on_client(client).run(CODE, naps())
    next(results)
    client.close()
    with pytest.raises(RunError, match="lost the connection"):
        list(results)
    with pytest.raises(InputError, match="must be running"):
        next(Workers.on_client(client).run(CODE, naps()))


def test_a_slow_download_is_waited_for_and_happens_once(cluster):
    size = 2_500_000
    task = partial(np.random.default_rng(1).bytes, size)
    with closing(Link(cluster.address, 1e6)) as link, joining(link.address) as workers:
        ((_, result),) = workers.run(CODE, iter([(None, task)]))
    assert result == task()
    assert size < len(link.down) < 1.5 * size


def test_a_whole_block_is_asked_for_without_listing_its_points():
    for flat, most_bytes in (np.arange(100_000), 1000), (np.arange(1, 100_000), 1e6):
        packed = parcel.pack(partial(np.copy, flat))
        assert len(packed) < most_bytes
        np.testing.assert_array_equal(pickle.loads(packed)[0], flat, strict=True)


def test_a_cut_link_ends_the_run(cluster):
    with closing(Link(cluster.address)) as link, joining(link.address) as workers:
        results = workers.run(CODE, naps())
        next(results)
        link.close()
        with pytest.raises(RunError, match="lost the connection"):
            list(results)


@pytest.mark.parametrize("wakes", [True, False], ids=["busy", "dead"])
def test_a_silent_scheduler_is_announced_and_then_given_up(cluster, monkeypatch, wakes):
    monkeypatch.setenv("RISKCORE_SILENCE_S", "300" if wakes else "3")
    monkeypatch.setattr("riskcore.engine.clusters.cluster._ANNOUNCE_SILENCE_SECONDS", 0)
    wake = partial(cluster.scheduler.send_signal, signal.SIGCONT)
    said = []

    def hear(message):
        said.append(message)
        if wakes:
            wake()

    with joining(cluster.address, hear) as workers:
        results = workers.run(CODE, naps())
        next(results)
        said.clear()
        cluster.scheduler.send_signal(signal.SIGSTOP)
        try:
            if wakes:
                while not said:
                    next(results)
                assert len(list(itertools.islice(results, 50))) == 50
            else:
                with pytest.raises(RunError, match="scheduler was silent for 3 s"):
                    list(results)
        finally:
            wake()
    assert said[0].startswith("The dask scheduler is silent; giving it 3")


def test_a_worker_on_another_python_is_refused_before_anything_is_sent(cluster):
    """The worker only claims to have another Python."""

    def claim(python):
        from distributed import versions

        real = versions.__dict__.setdefault("real", versions.get_system_info)
        versions.get_system_info = (lambda: real() | {"python": python}) if python else real

    cluster.client.run(claim, "3.99.0.final.0")
    try:
        with (
            closing(Link(cluster.address)) as link,
            joining(link.address) as workers,
            pytest.raises(RunError, match=r"refused worker tcp://127.* runs Python 3\.99 and"),
        ):
            next(workers.run(CODE, naps()))
    finally:
        cluster.client.run(claim, None)
    assert b"versions" in link.up
    assert b"riskcore.engine" not in link.up


def test_a_worker_that_joins_later_gets_no_bytecode_and_refuses_another_python(
    cluster, monkeypatch
):
    with closing(Link(cluster.address)) as link, joining(link.address) as workers:
        next(workers.run(CODE, naps()))
        monkeypatch.setattr(parcel, "python_version", lambda: "3.99")
        with pytest.raises(RunError, match=r"a worker runs Python 3\.\d+ and this machine 3\.99"):
            next(workers.run(CODE, naps()))
    assert b"riskcore.engine.clusters.parcel" in link.up
    assert b"CodeType" not in link.up


def test_an_adaptive_cluster_grows_to_its_maximum():
    worker = {"cls": Worker, "options": {"nthreads": 1, **NO_DASHBOARD}}
    scheduler = {"cls": Scheduler, "options": {"dashboard": False, **NO_DASHBOARD}}
    with SpecCluster(scheduler=scheduler, worker=worker) as adaptive:
        adaptive.adapt(minimum=0, maximum=8, interval="200ms")
        with joining(adaptive.scheduler_address) as workers:
            for _ in itertools.islice(workers.run(CODE, naps(0.3)), 400):
                if len(adaptive.scheduler.workers) == 8:
                    return
    pytest.fail("the cluster never grew to 8 workers")


def test_a_cluster_without_workers_is_given_up(monkeypatch):
    monkeypatch.setenv("RISKCORE_NO_WORKER_S", "0.5")
    said = []
    with (
        LocalCluster(n_workers=0, **NO_DASHBOARD) as empty,
        joining(empty.scheduler_address, said.append) as workers,
        pytest.raises(RunError, match=r"no worker for 0\.5 s"),
    ):
        next(workers.run(CODE, naps()))
    assert "Waiting for workers" in said


@pytest.mark.parametrize("accepts", [False, True], ids=["closed", "silent"])
def test_an_unreachable_scheduler_is_tried_once_for_all_threads(monkeypatch, accepts):
    monkeypatch.setenv("RISKCORE_CONNECT_S", "0.5")
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if accepts:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        with joining(address) as workers, ThreadPoolExecutor(3) as threads:
            runs = [threads.submit(list, workers.run(CODE, naps())) for _ in range(3)]
            (error,) = {run.exception() for run in runs}
    assert f"cannot reach a dask scheduler at {address}" in str(error)


@pytest.mark.parametrize("text", ["soon", "0", "-1", "nan", "5 s"])
def test_a_time_limit_must_be_a_number(monkeypatch, text):
    monkeypatch.setenv("RISKCORE_SILENCE_S", text)
    with pytest.raises(InputError, match=f"RISKCORE_SILENCE_S is '{text}'"):
        join_scheduler("tcp://127.0.0.1:0", print)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificates")
def test_a_tls_error_is_reported_as_one(tmp_path):
    ours, other = (str(tmp_path / f"{name}.pem") for name in ("ours", "other"))
    for pem in ours, other:
        key = ("-newkey", "rsa:2048", "-nodes", "-keyout", pem)
        run_command("openssl", "req", "-x509", *key, "-subj", "/CN=test", "-out", f"{pem}.crt")

    def connect(address, authority=None, identity=None):
        tls = {"ca-file": f"{authority}.crt", "client.cert": f"{identity}.crt"}
        tls = tls | {"client.key": identity} if authority else {}
        with dask.config.set({f"distributed.comm.tls.{key}": file for key, file in tls.items()}):
            join_scheduler(address, lambda message: None).close()

    files = {"tls_ca_file": f"{ours}.crt"}
    for role in "scheduler", "client":
        files |= {f"tls_{role}_cert": f"{ours}.crt", f"tls_{role}_key": ours}
    with LocalCluster(n_workers=0, protocol="tls", security=Security(**files), **NO_DASHBOARD) as c:
        connect(c.scheduler_address, ours, ours)
        for settings in (), (other, ours), (ours, other), (ours, str(tmp_path / "missing")):
            with pytest.raises(RunError, match="TLS error with the scheduler"):
                connect(c.scheduler_address, *settings)
            # A client that is left half open can deadlock the next.
            clients = [held for held in gc.get_objects() if issubclass(type(held), Client)]
            assert "connecting" not in {client.status for client in clients}
        with pytest.raises(RunError, match="start the address with tls://"):
            connect(c.scheduler_address.replace("tls", "tcp"))
