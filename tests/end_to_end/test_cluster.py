"""Whole runs on a real `dask scheduler` with its workers, and on a stand-in Slurm, on loopback."""

import os
import signal
import subprocess
from contextlib import closing

import numpy as np
import psutil
import pytest
from distributed import Client

from tests.commands import wait_until
from tests.end_to_end.sandbox import SLOW_STUDY, TOY_STUDY, Sandbox
from tests.engine.clusters import Slurm, start_scheduler, start_worker


@pytest.fixture
def elsewhere(tmp_path):
    """The cluster's own copy of the code, in a folder that the run never sees."""
    box = Sandbox(tmp_path / "elsewhere")
    yield box
    box.stop_everything()


def test_a_sweep_runs_on_a_scheduler_and_other_code_is_refused(sandbox, elsewhere):
    file = elsewhere.root / "scheduler.json"
    _, address = start_scheduler(elsewhere.spawn, file)
    for _ in range(2):
        start_worker(elsewhere.spawn, address, threads=1)

    with Client(address) as client:
        client.wait_for_workers(2, timeout=120)
        sandbox.run(TOY_STUDY + "    delay_s: 0.05\n", "--scheduler", address)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert all(count > 0 for count in executed.values())
    limits = sandbox.result("toy/limits.nc")
    np.testing.assert_allclose(limits.limit, np.log(limits.traffic / 5e-9), atol=1e-3)

    before = sandbox.stamps("toy/risk.nc")
    sandbox.edit("models/toy.py", "GAIN = 1.0", "GAIN = 10.0")
    refused = sandbox.run(None, "--scheduler", file, expect=3)
    assert "refused worker tcp://127.0.0.1" in refused.stderr
    assert "code for model toy differs" in refused.stderr

    # Workers that were not restarted still run the old code, whatever is on their disk.
    elsewhere.edit("models/toy.py", "GAIN = 1.0", "GAIN = 10.0")
    assert "refused worker" in sandbox.run(None, "--scheduler", address, expect=3).stderr
    assert sandbox.stamps("toy/risk.nc") == before


def test_a_slurm_job_is_replaced_at_its_walltime_and_a_hang_up_cancels_it(sandbox):
    file = sandbox.root / "slurm.yaml"
    file.write_text("jobs: 1\ncores: 1\nmemory: 1 GB\nhost: 127.0.0.1\n")
    command = sandbox.command(SLOW_STUDY.replace("to: 24,", "to: 2400,"), "--slurm", file)
    with closing(Slurm(sandbox.root / "slurm")) as slurm:
        sandbox.env |= slurm.env
        run = sandbox.spawn(*command, stderr=subprocess.PIPE)
        wait_until(lambda: sandbox.stored() or run.poll() is not None)
        assert run.poll() is None, run.stderr.read()
        listening = {
            connection.laddr.ip
            for process in sandbox.processes()
            for connection in connections(process)
            if connection.status == psutil.CONN_LISTEN
        }
        assert listening == {"127.0.0.1"}

        slurm.end(1, "TIMEOUT")
        wait_until(lambda: len(slurm.states()) == 2)
        before = len(sandbox.stored())
        wait_until(lambda: len(sandbox.stored()) > before + 1)

        run.stderr.close()  # as a terminal that has hung up, it can no longer be written to
        os.killpg(run.pid, signal.SIGHUP)
        assert run.wait(timeout=60) == 128 + signal.SIGHUP
        assert slurm.states() == ["TIMEOUT", "CANCELLED"]


def connections(process):
    try:
        return process.net_connections()
    except psutil.NoSuchProcess:  # squeue comes and goes
        return []


def test_a_missing_scheduler_file_is_bad_input(sandbox):
    assert "scheduler-file" in sandbox.run(TOY_STUDY, "--scheduler", "no.json", expect=2).stderr
