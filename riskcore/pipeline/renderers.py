"""Where steps run: in this process, or in one more for each core.

Threads would not do, as matplotlib is not thread-safe and holds the interpreter's lock. A renderer
reads requests from a pipe and ends when that closes, so none outlives a run, even a killed one.
"""

import copyreg
import os
import pickle
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

from riskcore.engine.workers import Cancelled
from riskcore.errors import RunError
from riskcore.models.model import Model
from riskcore.models.registry import get_model
from riskcore.pipeline.command import start_python
from riskcore.pipeline.steps import Step
from riskcore.study.study import Study

copyreg.pickle(Model, lambda model: (get_model, (model.name,)))  # type: ignore[arg-type]


class Renderers:
    def __init__(self, study: Study, out: Path) -> None:
        self._arguments = study, out
        self._turns = threading.Semaphore()
        self._cores = 1
        self._idle: list[subprocess.Popen[bytes]] = []
        self._cancelled = False

    def spread_over(self, cores: int) -> None:
        from dask.system import cpu_count

        if (more := min(cores, cpu_count()) - self._cores) > 0:
            self._cores += more
            self._turns.release(more)

    def call(self, step: Step, *names: str) -> dict[str, str | bytes]:
        """A step's files, by name."""
        with self._turns:
            if self._cancelled:
                raise Cancelled
            if self._cores == 1:
                return dict(step(*self._arguments, *names))
            process = self._take()
            try:
                _send(process.stdin, (step, names))
                reply = pickle.load(process.stdout)  # type: ignore[arg-type]
            except (OSError, EOFError, pickle.UnpicklingError):
                raise RunError(
                    f"a rendering process ended with code {process.wait()}, perhaps short of memory"
                ) from None
            self._idle.append(process)
        if isinstance(reply, Exception):
            raise reply
        return reply

    def cancel(self) -> None:
        self._cancelled = True

    def close(self) -> None:
        with suppress(IndexError):
            while process := self._idle.pop():
                process.kill()  # it holds nothing, and Python is slow to exit
                process.communicate()

    def _take(self) -> "subprocess.Popen[bytes]":
        with suppress(IndexError):
            return self._idle.pop()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        process = start_python(__name__, **pipes)
        with suppress(OSError):  # the first request reports it
            _send(process.stdin, self._arguments)
        return process


def _send(pipe: Any, message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _serve() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not get into a reply
    arguments = pickle.load(sys.stdin.buffer)
    while sys.stdin.buffer.peek():  # type: ignore[attr-defined]
        step, names = pickle.load(sys.stdin.buffer)
        try:
            _send(replies, dict(step(*arguments, *names)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            _send(replies, error)


if __name__ == "__main__":
    _serve()
