"""A real `dask scheduler` and `dask worker` processes on loopback."""

import json
import socket

import numpy as np
import pytest
from distributed import Client

from tests.commands import BIN, wait_until
from tests.end_to_end.sandbox import TOY_STUDY, Sandbox

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def elsewhere(tmp_path):
    """The cluster's own copy of the code, in a folder that the run never sees."""
    box = Sandbox(tmp_path / "elsewhere")
    yield box
    box.stop_everything()


def test_a_sweep_runs_on_a_scheduler_and_other_code_is_refused(sandbox, elsewhere):
    file = elsewhere.root / "scheduler.json"
    elsewhere.spawn(BIN / "dask", "scheduler", "--port", "0", "--scheduler-file", file, *LOOPBACK)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    for _ in range(2):
        elsewhere.spawn(BIN / "dask", "worker", address, "--nthreads", "1", *LOOPBACK)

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


@pytest.mark.parametrize("accepts", [False, True], ids=["closed", "silent"])
def test_an_unreachable_scheduler_is_an_error(sandbox, accepts):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if accepts:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        failed = sandbox.run(TOY_STUDY, "--scheduler", address, expect=3)
    assert f"cannot reach a dask scheduler at {address}" in failed.stderr


def test_a_missing_scheduler_file_is_bad_input(sandbox):
    assert "scheduler-file" in sandbox.run(TOY_STUDY, "--scheduler", "no.json", expect=2).stderr
