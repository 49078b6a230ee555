"""Progress with the time remaining: a bar on a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

_LINE_SECONDS = 5.0
_ESTIMATE_SECONDS = 300.0


def notify(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def showing_progress(activity: str) -> Iterator[Callable[[float, float], None]]:
    """Yield a function to call with the work done so far and the total."""
    console = Console(stderr=True)
    bar = Progress(
        TextColumn(activity),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        TextColumn("remaining"),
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
