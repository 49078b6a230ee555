"""Keeping a number of Slurm jobs at work: submitting, watching, replacing and cancelling them.

dask-jobqueue writes the job script, but never learns what became of a job. So Slurm's own commands
are called here.
"""

import os
import re
import shlex
import signal
import subprocess
import sys
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import dask
from distributed import Scheduler, SchedulerPlugin

from riskcore.engine.clusters.window import Window
from riskcore.errors import InputError, RunError
from riskcore.files import write_file
from riskcore.study.slurm import SlurmSettings

_COMMAND_SECONDS = 120
_LOG_LINES = 15
# A job and its replacements may end this often with no task finished anywhere meanwhile.
_FRUITLESS_LIVES = 3
_ENDED = re.compile(
    "BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|TIMEOUT|GONE"
)
_QUIET_REASONS = ("", "None")


def require_jobqueue() -> None:
    """Call this in the main thread first: importing dask-jobqueue takes over Ctrl-C."""
    handler = signal.getsignal(signal.SIGINT)
    try:
        import_module("dask_jobqueue")
    except ImportError:
        raise InputError("Slurm needs dask-jobqueue; install riskcore's 'slurm' extra") from None
    signal.signal(signal.SIGINT, handler)


@dataclass
class _Job:
    """`name` starts the names of its workers, and of its script and logs."""

    name: str
    tasks_done_before: int
    fruitless_lives: int


class _Arrivals(SchedulerPlugin):
    """The jobs from which a worker has ever reached the scheduler."""

    def __init__(self) -> None:
        self.names: set[str] = set()

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        self.names.add(str(scheduler.workers[worker].name).partition("-")[0])


class SlurmJobs:
    """Works in a thread of its own from `start` to `close`, and fails `window` if it cannot."""

    def __init__(
        self,
        settings: SlurmSettings,
        scheduler: Scheduler,
        log_folder: Path,
        window: Window,
        notify: Callable[[str], None],
    ) -> None:
        self._settings = settings
        self._address = scheduler.contact_address or scheduler.address
        self._log_folder = log_folder.absolute()
        self._window = window
        self._notify = notify
        self._arrivals = _Arrivals()
        scheduler.add_plugin(self._arrivals)
        self._jobs: dict[str, _Job] = {}
        self._where: list[str] = []  # the option that names the cluster, on a site with several
        self._said: set[str] = set()
        self._closed = threading.Event()
        self._submitting = threading.Lock()

    def start(self, poll_seconds: float) -> None:
        threading.Thread(target=self._supervise, args=(poll_seconds,), daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._cancel_all()  # at once, since a slow sbatch may hold the lock
        with self._submitting:
            self._cancel_all()

    def _cancel_all(self) -> None:
        if job_ids := list(self._jobs):
            try:
                _call("scancel", *self._where, *job_ids)
            except RunError as error:
                self._say(f"Could not cancel Slurm jobs {' '.join(job_ids)}: {error}")
            for job_id in job_ids:
                self._jobs.pop(job_id, None)

    def _supervise(self, poll_seconds: float) -> None:
        count = self._settings.jobs
        try:
            for _ in range(count):
                self._submit()
            self._say(f"Submitted {count} Slurm job{'s' * (count > 1)}")
            while not self._closed.wait(poll_seconds):
                if self._window.busy:  # else a replacement would only idle
                    self._look_at_jobs()
        except Exception as error:
            self._window.fail(RunError(f"cannot get workers from Slurm: {error}"))

    def _submit(self, fruitless_lives: int = 0) -> None:
        job = _Job(f"job{uuid.uuid4().hex[:8]}", self._window.tasks_done, fruitless_lives)
        script = self._log_folder / f"{job.name}.sh"
        write_file(script, self._script(job.name))
        with self._submitting:
            if not self._closed.is_set():
                reply = _call("sbatch", str(script))
                if not (job_id := re.search(r"^(?:Submitted batch job )?(\d+)", reply, re.M)):
                    raise RunError(f"sbatch gave no job number, but: {reply.strip()}")
                self._where = [f"--clusters={at}" for at in re.findall(r"on cluster (\S+)", reply)]
                self._jobs[job_id[1]] = job

    def _script(self, name: str) -> str:
        from dask_jobqueue.slurm import SLURMJob

        def configured(key: str) -> Any:
            return dask.config.get(f"jobqueue.slurm.{key}", None)

        log = shlex.quote(str(self._log_folder / f"{name}.log").replace("%", "%%"))
        options = self._settings.job_options()
        directives = options.get("job_extra_directives", configured("job-extra-directives")) or []
        arguments = ["--dashboard-address", "127.0.0.1:0"]
        if self._settings.host in ("127.0.0.1", "localhost"):  # then workers need no network
            arguments += ["--host", "127.0.0.1"]
        options |= {
            "job_extra_directives": [f"-o {log}", f"-e {log}", *directives],
            "worker_extra_args": [*arguments, *(configured("worker-extra-args") or [])],
            "python": configured("python") or shlex.quote(sys.executable),
        }
        return SLURMJob(self._address, name=name, **options).job_script()

    def _look_at_jobs(self) -> None:
        try:
            states = _states(list(self._jobs), self._where)
        except RunError as error:
            self._say(f"Cannot see how the Slurm jobs are doing: {error}")
            return
        for job_id, (state, reason) in states.items():
            if self._closed.is_set():
                return
            if _ENDED.match(state):
                self._replace_or_report(job_id, state)
            elif state == "PENDING" and reason not in _QUIET_REASONS:
                self._say(f"Slurm keeps jobs waiting, and gives the reason: {reason}")

    def _replace_or_report(self, job_id: str, state: str) -> None:
        job = self._jobs.pop(job_id)
        with suppress(RunError):  # Slurm may mean to queue it again, and it would then be forgotten
            _call("scancel", *self._where, job_id)
        fruitless = self._window.tasks_done == job.tasks_done_before
        fruitless_lives = job.fruitless_lives + 1 if fruitless else 0
        ended = f"job {job_id} ended" + ("" if state == "GONE" else f" as {state}")
        if job.name not in self._arrivals.names:
            report = f"{ended} before any of its workers reached the scheduler"
        elif state == "CANCELLED":  # someone meant it to stop
            report = ended
        elif fruitless_lives >= _FRUITLESS_LIVES:
            report = (
                f"{ended}; it was submitted {fruitless_lives} times and no task finished, "
                "so it may need a longer walltime or more memory"
            )
        else:
            self._say(f"Slurm {ended}; submitting another")
            self._submit(fruitless_lives)
            return
        report += f". {_end_of(self._log_folder / f'{job.name}.log')}"
        if not self._jobs:
            raise RunError(report)
        self._say(f"Slurm {report}")

    def _say(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            with suppress(OSError):  # the terminal may be gone
                self._notify(message)


def _states(job_ids: list[str], where: list[str]) -> dict[str, tuple[str, str]]:
    """Each job's state and the reason for it. Slurm forgets a job some minutes after its end."""
    states = dict.fromkeys(job_ids, ("GONE", ""))
    which = [*where, "--all", "--states=all", f"--jobs={','.join(job_ids)}"]
    try:
        reply = _call("squeue", "--noheader", *which, "--format=%i|%T|%r")
    except RunError as error:
        if "Invalid job id" not in str(error):
            raise
        reply = ""
    for job_id, state, reason in re.findall(r"^\s*(\d+)\|(\w+)\|(.*)", reply, re.M):
        if job_id in states:
            states[job_id] = state, reason.strip()
    return states


def _call(*command: str) -> str:
    # A user's own filters for squeue would hide the jobs, and make them look ended.
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env=environment,
            timeout=_COMMAND_SECONDS,
            start_new_session=True,  # Ctrl-C or a hang-up must not lose a job's number
        )
    except subprocess.TimeoutExpired:
        raise RunError(f"{command[0]} did not answer within {_COMMAND_SECONDS} s") from None
    except OSError as error:
        raise RunError(f"cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        raise RunError(done.stderr.strip() or f"{command[0]} failed with code {done.returncode}")
    return done.stdout


def _end_of(log: Path) -> str:
    try:
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_LINES:]
    except OSError:
        return f"It left no log at {log}; can the nodes write there?"
    if not lines:
        return f"Its log, {log}, is empty."
    return "\n  ".join([f"Its log, {log}, ends:", *lines])
