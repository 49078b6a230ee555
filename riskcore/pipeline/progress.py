"""Progress with the time remaining: a bar on a terminal, a line now and then in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from datetime import timedelta

from rich import progress
from rich.console import Console

_LINE_SECONDS = 5.0
_ESTIMATE_SECONDS = 300.0


def notify(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def showing_progress(activity: str) -> Iterator[Callable[[float, float], None]]:
    """Yield a function to call with the work done so far and the total."""
    console = Console(stderr=True)
    bar = progress.Progress(
        progress.TextColumn(activity),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("remaining"),
        console=console,
        transient=True,
        speed_estimate_period=_ESTIMATE_SECONDS,
    )
    task = bar.add_task("", total=None)
    last_line = None

    def update(done: float, total: float) -> None:
        nonlocal last_line
        bar.update(task, completed=done, total=total)
        now, seconds_left = time.monotonic(), bar.tasks[0].time_remaining
        last_line = last_line or now  # a cluster's start says nothing of the pace
        if not console.is_terminal and seconds_left and now - last_line >= _LINE_SECONDS:
            last_line = now
            left = timedelta(seconds=seconds_left)
            notify(f"{activity}: {done / total:.0%}, about {left} remaining")

    with bar if console.is_terminal else nullcontext():
        yield update


class Progress:
    """The progress of work that threads share. It is shown from the first advance until `close`."""

    def __init__(self, activity: str) -> None:
        self._activity = activity
        self._done = self._total = 0.0
        self._update: Callable[[float, float], None] | None = None
        self._display = ExitStack()
        self._lock = threading.Lock()

    def add(self, work: float) -> None:
        with self._lock:
            self._total += work

    def advance(self, work: float, shown: bool = True) -> None:
        with self._lock:
            self._done += work
            if shown:
                self._update = self._update or self._display.enter_context(
                    showing_progress(self._activity)
                )
                self._update(self._done, max(self._done, self._total))

    def close(self) -> None:
        with self._lock:
            self._update = None
            self._display.close()
