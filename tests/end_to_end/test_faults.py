"""Crashes, full disks and rivals, each with real processes."""

import os
import resource
import shutil
import signal
from functools import partial

import numpy as np
import psutil
import pytest
import xarray as xr

from tests.commands import CHECKOUT, wait_until
from tests.end_to_end.sandbox import SLOW_STUDY, TOY_STUDY


def assert_complete(sandbox):
    result = sandbox.result()
    assert result.risk.shape == (24, 20)
    np.testing.assert_array_equal(result.risk, result.traffic * np.exp(-result.gap_nm))
    assert not list(sandbox.out.rglob("*partial"))
    assert not (sandbox.out / "INCOMPLETE.txt").exists()
    return result.attrs


@pytest.mark.parametrize(
    ("send", "number", "exit_code"),
    [(os.kill, signal.SIGKILL, -9), (os.killpg, signal.SIGINT, 130)],
    ids=["kill", "ctrl-c"],
)
def test_a_stopped_run_leaves_no_worker_and_resumes(sandbox, send, number, exit_code):
    process = sandbox.start_slow_run()
    send(process.pid, number)
    errors = process.communicate(timeout=60)[1]
    assert "Traceback" not in errors
    assert "Warning" not in errors
    assert process.returncode == exit_code
    wait_until(lambda: not sandbox.processes(), seconds=30)
    assert (sandbox.out / "INCOMPLETE.txt").exists()
    finished_points = 20 * len(sandbox.stored())

    sandbox.run()
    assert 0 < finished_points == assert_complete(sandbox)["points_reused"] < 480


def test_killing_make_stops_its_run(sandbox):
    (sandbox.code / "config/config.yaml").write_text(SLOW_STUDY)
    sandbox.out = sandbox.root / "results"
    riskcore = sandbox.command(None)[0]
    make = sandbox.spawn(
        "make", "-f", CHECKOUT / "Makefile", "-o", ".venv/installed", f"BIN={riskcore.parent}"
    )
    wait_until(sandbox.stored)
    make.kill()
    make.wait()
    wait_until(lambda: not sandbox.processes(), seconds=30)
    assert not (sandbox.out / "toy/risk.nc").exists()


def test_a_killed_worker_costs_only_its_tasks(sandbox):
    process = sandbox.start_slow_run()
    listening = [
        connection.laddr.ip
        for member in sandbox.processes()
        for connection in member.net_connections()
        if connection.status == psutil.CONN_LISTEN
    ]
    assert set(listening) == {"127.0.0.1"}
    workers = [p for p in sandbox.processes() if "spawn_main" in " ".join(p.cmdline())]
    assert len(workers) == 2
    workers[0].kill()

    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors
    assert assert_complete(sandbox)["points_computed"] == 480
    wait_until(lambda: not sandbox.processes(), seconds=30)


def test_a_second_run_on_the_folder_is_refused(sandbox):
    process = sandbox.start_slow_run()
    process.send_signal(signal.SIGSTOP)  # so that it cannot finish first
    refused = sandbox.run(expect=3)
    process.send_signal(signal.SIGCONT)
    assert "another run is already writing" in refused.stderr
    process.communicate(timeout=120)
    assert_complete(sandbox)


def test_a_failing_task_names_its_parameters(sandbox):
    study = SLOW_STUDY.replace("{from: 1, to: 24, step: 1}", "[1, 2, 3, 666.5]")
    message = sandbox.run(study, expect=3).stderr
    assert "local cluster" in message
    assert "toy failed at traffic=666.5, gap_nm=11, delay_s=0.01: ZeroDivisionError" in message


def test_an_open_file_and_a_full_disk_never_cost_the_previous_result(sandbox):
    sandbox.run(TOY_STUDY)
    large = TOY_STUDY.replace("[1, 2]", "{from: 1, to: 20000, step: 1}")
    path = sandbox.out / "toy/risk.nc"
    with xr.open_dataset(path) as notebook:
        sandbox.run(large)
        assert notebook.risk.values.shape == (2, 5)
    previous = path.read_bytes()
    assert sandbox.result().risk.shape == (20000, 5)

    # A limit on file size fails a write as a full disk does, and needs no privileges.
    small_disk = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (100_000, 100_000))
    for _ in ("from the store", "computed afresh"):
        failed = sandbox.run(large.replace("20000", "19999"), expect=3, preexec_fn=small_disk)
        assert "cannot write" in failed.stderr
        assert path.read_bytes() == previous
        assert not list(sandbox.out.rglob("*partial"))
        shutil.rmtree(sandbox.out / ".riskcore/points", ignore_errors=True)
