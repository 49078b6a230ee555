"""Progress with the time remaining: a bar on a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

_LINE_SECONDS = 5.0


def notify(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def showing_progress(activity: str) -> Iterator[Callable[[float, float], None]]:
    """Yield a function to call with the work done so far and the total."""
    console = Console(stderr=True)
    columns = (TextColumn(activity), BarColumn(), TaskProgressColumn())
    bar = Progress(*columns, TextColumn("{task.description}"), console=console, transient=True)
    task = bar.add_task("", total=None)
    started = last_line = time.monotonic()

    def update(done: float, total: float) -> None:
        nonlocal last_line
        now = time.monotonic()
        left = timedelta(seconds=round((now - started) * max(0, total - done) / done))
        bar.update(task, completed=done, total=total, description=f"about {left} remaining")
        if not console.is_terminal and now - last_line >= _LINE_SECONDS:
            last_line = now
            notify(f"{activity}: {done / total:.0%}, about {left} remaining")

    if console.is_terminal:
        with bar:
            yield update
    else:
        yield update
