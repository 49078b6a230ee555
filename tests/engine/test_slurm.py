"""What becomes of Slurm jobs, with stand-ins for Slurm's commands."""

import time
from contextlib import closing
from functools import partial
from types import SimpleNamespace

import pytest

from riskcore.engine.clusters.connect import start_slurm
from riskcore.engine.clusters.slurm import SlurmJobs, require_jobqueue
from riskcore.engine.clusters.window import Window
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.code import Code
from riskcore.errors import RunError
from riskcore.models.registry import get_model
from riskcore.study.slurm import SlurmSettings
from tests.commands import wait_until
from tests.engine.clusters import Slurm


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    require_jobqueue()
    with closing(Slurm(tmp_path / "slurm")) as slurm:
        for name, value in slurm.env.items():
            monkeypatch.setenv(name, value)
        yield slurm


def settings(prologue, jobs=1):
    keys = {"cores": 1, "memory": "1 GB", "host": "127.0.0.1"}
    return SlurmSettings(jobs=jobs, job_script_prologue=[prologue], **keys)


def failure(settings, logs, notify):
    with (
        closing(Workers(partial(start_slurm, settings, logs, notify), 0)) as workers,
        pytest.raises(RunError) as raised,
    ):
        task = partial(time.sleep, 0)
        list(workers.run(Code.of(get_model("route_containment")), iter([(None, task)])))
    return str(raised.value)


def test_jobs_that_die_at_the_start_are_reported_with_their_log(slurm, tmp_path):
    logs, said = tmp_path / "it's 100% $(here)", []
    message = failure(settings("echo no such module >&2; exit 1", jobs=2), logs, said.append)
    for report in message, said[-1]:
        assert "before any of its workers reached the scheduler" in report
        assert str(logs) in report
        assert report.endswith("no such module")
    assert slurm.states() == ["FAILED", "FAILED"]


def test_a_refused_job_is_reported_in_slurm_s_words(slurm, tmp_path):
    (slurm.folder / "refusal").write_text("sbatch: error: invalid partition")
    assert "invalid partition" in failure(settings("true"), tmp_path, print)


@pytest.mark.parametrize(
    ("state", "progress", "submitted", "cause"),
    [
        ("TIMEOUT", True, 5, None),
        ("TIMEOUT", False, 3, "may need a longer walltime"),
        ("CANCELLED", True, 1, "job 1 ended as CANCELLED"),
    ],
)
def test_a_job_is_replaced_unless_that_is_futile_or_unwanted(
    slurm, tmp_path, state, progress, submitted, cause
):
    """The jobs only sleep, and the test says that their workers have arrived."""
    plugins, window = [], Window(2)
    scheduler = SimpleNamespace(contact_address="tcp://127.0.0.1:0", add_plugin=plugins.append)
    jobs = SlurmJobs(settings("sleep 600; exit"), scheduler, tmp_path / "logs", window, print)
    with closing(jobs), window.lane():
        jobs.start(poll_seconds=0.05)
        for job_id in range(1, 6):
            wait_until(lambda: len(slurm.states()) == job_id or window.failure)  # noqa: B023
            if window.failure or job_id == 5:
                break
            name = (slurm.folder / f"{job_id}.sh").read_text().split("--name ")[1].split()[0]
            scheduler.workers = {"address": SimpleNamespace(name=f"{name}-0")}
            plugins[0].add_worker(scheduler, "address")
            if progress:
                window.count_task(1)
            slurm.end(job_id, state)
    assert len(slurm.states()) == submitted
    assert "RUNNING" not in slurm.states()
    assert cause in str(window.failure) if cause else not window.failure
