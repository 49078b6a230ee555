"""Where steps run: in this process and in helpers, on every core.

Threads would not do, as matplotlib is not thread-safe and holds the interpreter's lock. A helper
reads requests from a pipe and ends when that closes, so none outlives a run, even a killed one.
"""

import copyreg
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from riskcore.engine.clusters.workers import Cancelled
from riskcore.errors import RunError
from riskcore.models.model import Model
from riskcore.models.registry import get_model
from riskcore.pipeline.command import start_python
from riskcore.pipeline.steps import Step
from riskcore.study.study import Study

copyreg.pickle(Model, lambda model: (get_model, (model.name,)))


class Renderers:
    """Up to `cores` steps run at once. With one core, they all run in this process."""

    def __init__(self, study: Study, out: Path, cores: int) -> None:
        self._arguments = study, out
        self._alone = cores == 1
        self._turns = threading.Semaphore(cores)
        self._here = threading.Lock()
        self._idle: list[_Helper] = []
        self._cancelled = False

    def warm_up(self) -> None:
        """Start one helper, so that it is ready by the time that Snakemake is."""
        if not self._alone:
            self._idle.append(_Helper(self._arguments))

    def call(
        self, step: Step, names: Sequence[str], is_computing: Callable[[], bool]
    ) -> dict[str, str | bytes]:
        """A step's files, by name. While it `is_computing`, this process has a cluster to feed."""
        with self._turns:
            if self._cancelled:
                raise Cancelled
            helper = self._take_idle()
            may_run_here = not helper and (self._alone or not is_computing())
            if may_run_here and self._here.acquire(blocking=False):
                try:
                    return dict(step(*self._arguments, *names))
                finally:
                    self._here.release()
            helper = helper or _Helper(self._arguments)
            reply = helper.ask(step, names)
            self._idle.append(helper)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def cancel(self) -> None:
        self._cancelled = True

    def close(self) -> None:
        while helper := self._take_idle():
            helper.close()

    def _take_idle(self) -> "_Helper | None":
        with suppress(IndexError):
            return self._idle.pop()
        return None


class _Helper:
    def __init__(self, arguments: tuple[Study, Path]) -> None:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process: Any = start_python(__name__, **pipes)
        # A study may not fit in the pipe, and the helper takes a while to start reading.
        self._greeting = threading.Thread(target=self._greet, args=(arguments,), daemon=True)
        self._greeting.start()

    def ask(self, step: Step, names: Sequence[str]) -> dict[str, str | bytes] | Exception:
        self._greeting.join()
        try:
            _send(self._process.stdin, (step, names))
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            raise RunError(
                f"a rendering process ended with code {self._process.returncode}, "
                "perhaps short of memory; --cores 1 renders without one"
            ) from None

    def close(self) -> None:
        self._process.kill()  # it holds nothing, and Python is slow to exit
        self._greeting.join()
        with suppress(OSError):
            self._process.communicate()

    def _greet(self, arguments: tuple[Study, Path]) -> None:
        with suppress(OSError):  # `ask` will report that it has ended
            _send(self._process.stdin, arguments)


def _send(pipe: Any, message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not get into a reply
    arguments = pickle.load(sys.stdin.buffer)
    while True:
        step, names = pickle.load(sys.stdin.buffer)
        try:
            _send(replies, dict(step(*arguments, *names)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            _send(replies, error)


if __name__ == "__main__":
    with suppress(EOFError):
        _serve()
