"""The tasks in flight on a cluster: enough to keep it busy, bounded in memory, fairly shared.

Each thread that has tasks opens a lane in the one window. A free place goes to the waiting lane
that has the fewest, so a small sweep is not held up behind a large one.
"""

import math
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from riskcore.engine.blocks import BLOCK_SECONDS

MAX_BYTES = 256_000_000
# One task to work on and one at hand; more only where tasks are shorter than the backlog.
_FEWEST_PER_THREAD = 2
_MOST_PER_THREAD = 100
_WEIGHT_OF_LATEST_TASK = 0.2


class Window:
    """Has room for about `backlog_seconds` of work on each of the cluster's threads."""

    def __init__(self, backlog_seconds: float) -> None:
        self.changed = threading.Condition()
        self.failure: Exception | None = None
        self.tasks_done = 0
        self.waiting: list[Lane] = []
        self._lanes: list[Lane] = []
        self._backlog_seconds = backlog_seconds
        self._threads = 0
        self._task_seconds = BLOCK_SECONDS

    @property
    def busy(self) -> bool:
        return bool(self._lanes)

    @property
    def threads(self) -> int:
        return self._threads

    @threads.setter
    def threads(self, count: int) -> None:
        with self.changed:
            self._threads = count
            self.changed.notify_all()

    def count_task(self, seconds: float) -> None:
        """Hear how long a task really took."""
        with self.changed:
            self.tasks_done += 1
            self._task_seconds += _WEIGHT_OF_LATEST_TASK * (seconds - self._task_seconds)

    def fail(self, error: Exception) -> None:
        """Have every lane raise the first error given, now and from now on."""
        with self.changed:
            self.failure = self.failure or error
            self.changed.notify_all()

    @contextmanager
    def lane(self) -> Iterator["Lane"]:
        """Tasks that are still in flight at the end are cancelled."""
        lane = Lane(self)
        with self.changed:
            self._lanes.append(lane)
        try:
            yield lane
        finally:
            with self.changed:
                self._lanes.remove(lane)
                self.changed.notify_all()
            for future in lane.flying:
                future.cancel()

    def wait_for(self, future: Future[Any]) -> Any:
        """The result of a request that takes no place, unless the window fails first."""
        if not future.done():
            future.add_done_callback(self._wake)
            with self.lane(), self.changed:
                self.changed.wait_for(lambda: future.done() or self.failure)
        if self.failure:
            raise self.failure
        return future.result()

    def has_room_for(self, lane: "Lane") -> bool:
        wanted = math.ceil(self._backlog_seconds / max(self._task_seconds, 1e-6))
        places = max(1, self._threads) * min(max(wanted, _FEWEST_PER_THREAD), _MOST_PER_THREAD)
        return (
            sum(other.places for other in self._lanes) < places
            and sum(other.held_bytes for other in self._lanes) < MAX_BYTES
            and min(self.waiting, key=lambda other: other.places) is lane
        )

    def _wake(self, future: Future[Any]) -> None:
        with self.changed:
            self.changed.notify_all()


class Lane:
    """One thread's tasks. A task keeps its place until its result has been taken."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._finished: deque[Future[Any]] = deque()
        self._has_spare_place = False
        self.flying: dict[Future[Any], tuple[Any, int]] = {}
        self.held_bytes = 0

    @property
    def places(self) -> int:
        return len(self.flying) + self._has_spare_place

    def wait(self, wants_place: bool) -> tuple[Any, Future[Any]] | None:
        """Wait for a finished task and its tag, or for a place, which `add` may then take."""
        window = self._window
        with window.changed:
            self._has_spare_place = False
            if wants_place:
                window.waiting.append(self)
            try:
                while not window.failure:
                    if wants_place and window.has_room_for(self):
                        self._has_spare_place = True
                        return None
                    if self._finished:
                        tag, held_bytes = self.flying.pop(future := self._finished.popleft())
                        self.held_bytes -= held_bytes
                        return tag, future
                    window.changed.wait()
                raise window.failure
            finally:
                if wants_place:
                    window.waiting.remove(self)
                window.changed.notify_all()

    def add(self, tag: object, future: Future[Any], held_bytes: int) -> None:
        with self._window.changed:
            self._has_spare_place = False
            self.flying[future] = tag, held_bytes
            self.held_bytes += held_bytes
        future.add_done_callback(self._finish)

    def _finish(self, future: Future[Any]) -> None:
        with self._window.changed:
            self._finished.append(future)
            self._window.changed.notify_all()
