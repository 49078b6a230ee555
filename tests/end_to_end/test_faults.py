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
    sandbox.skip_figures()
    process = sandbox.start_slow_run()
    send(process.pid, number)
    errors = process.communicate(timeout=60)[1]
    assert "Traceback" not in errors
    assert "Warning" not in errors
    assert process.returncode == exit_code
    wait_until(lambda: not sandbox.processes(), seconds=30)
    assert (sandbox.out / "INCOMPLETE.txt").exists()
    finished_points = 20 * len(sandbox.stored())

    sandbox.hurry()
    sandbox.run()
    assert 0 < finished_points == assert_complete(sandbox)["points_reused"] < 480


def test_killing_make_stops_its_run(sandbox):
    """With three sweeps, so that there is a rendering process to be left behind too."""
    more = "  b: {model: toy, gap_nm: 1}\n  c: {model: toy, gap_nm: 2}\n"
    (sandbox.code / "config/config.yaml").write_text(SLOW_STUDY + more)
    sandbox.out = sandbox.root / "results"
    riskcore = sandbox.command(None)[0]
    make = sandbox.spawn(
        "make", "-f", CHECKOUT / "Makefile", "-o", ".venv/installed", f"BIN={riskcore.parent}"
    )
    wait_until(sandbox.stored)
    assert any("riskcore.pipeline.renderers" in p.cmdline() for p in sandbox.processes())
    make.kill()
    make.wait()
    wait_until(lambda: not sandbox.processes(), seconds=30)
    assert not (sandbox.out / "toy/risk.nc").exists()


def test_a_killed_worker_costs_only_its_tasks(sandbox):
    sandbox.skip_figures()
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


def test_snakemake_refuses_rivals_and_resumes_after_a_kill(sandbox):
    sandbox.study.write_text(SLOW_STUDY)
    process = sandbox.spawn(*sandbox.snakemake_command("risk", "--cores", "2"))
    wait_until(lambda: len(sandbox.stored()) >= 2)
    process.send_signal(signal.SIGSTOP)  # so that it cannot finish first
    before = sandbox.snapshot()
    assert "another run is already writing" in sandbox.run(expect=3).stderr
    assert "another run is already writing" in sandbox.snakemake("--cores", "1", expect=1)
    assert "another run is already writing" in sandbox.snakemake("--delete-all-output", expect=1)
    assert "sweep_risk" in sandbox.snakemake("--dry-run")
    changed = {path.name for path, _ in before.items() ^ sandbox.snapshot().items()}
    assert changed <= {"lock"}

    process.send_signal(signal.SIGCONT)
    stored = len(sandbox.stored())
    wait_until(lambda: len(sandbox.stored()) > stored)
    process.kill()
    process.wait()
    wait_until(lambda: not sandbox.processes(), seconds=30)
    sandbox.hurry()
    sandbox.snakemake("risk", "--cores", "2")
    assert 0 < assert_complete(sandbox)["points_reused"] < 480


def test_a_failing_task_names_its_parameters(sandbox):
    study = SLOW_STUDY.replace("{from: 1, to: 24, step: 1}", "[1, 2, 3, 666.5]")
    message = sandbox.run(study, expect=3).stderr
    assert "local cluster" in message
    assert "toy failed at traffic=666.5, gap_nm=11, delay_s=0.01: ZeroDivisionError" in message


def test_keep_going_makes_the_rest_and_the_failed_file_stays(sandbox):
    sandbox.skip_figures()
    study = TOY_STUDY + "  other: {model: toy, gap_nm: 5, traffic: 3}\n"
    path = sandbox.out / "other/risk.nc"
    path.parent.mkdir(parents=True)
    path.write_text("the previous result")
    before = sandbox.stamps("other/risk.nc")

    failed = sandbox.run(study.replace("traffic: 3", "traffic: 666.5"), "--keep-going", expect=3)
    assert "error: other/risk.nc: model toy failed at traffic=666.5" in failed.stderr
    assert (sandbox.out / "toy/table.md").exists()
    assert (sandbox.out / "INCOMPLETE.txt").exists()
    assert not (sandbox.out / "report.html").exists()
    # Snakemake's own way would have copied it away and back, which a full disk can cut short.
    assert sandbox.stamps("other/risk.nc") == before
    assert path.read_text() == "the previous result"


def test_an_open_file_and_a_full_disk_never_cost_the_previous_result(sandbox):
    sandbox.study.write_text(TOY_STUDY)
    sandbox.snakemake("risk", "--cores", "1")
    large = TOY_STUDY.replace("[1, 2]", "{from: 1, to: 20000, step: 1}")
    path = sandbox.out / "toy/risk.nc"
    with xr.open_dataset(path) as notebook:
        sandbox.study.write_text(large)
        sandbox.snakemake("risk", "--cores", "1")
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
