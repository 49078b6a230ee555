"""Where tasks run: in this process while that is quicker, else on a dask cluster."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from riskcore.engine.blocks import BLOCK_SECONDS
from riskcore.engine.code import Code
from riskcore.engine.work import Task
from riskcore.errors import RunError
from riskcore.models.model import Arrays

if TYPE_CHECKING:
    from distributed import Client

    from riskcore.engine.clusters.cluster import Cluster

T = TypeVar("T")

# Roughly the work below which starting a local cluster costs more than it saves.
IN_PROCESS_SECONDS = 6.0
# Enough that the threads finish at about the same time.
_BLOCKS_PER_THREAD = 8
# Below this, a block loses more of the work that its points share than another thread wins.
_SHORTEST_BLOCK_SECONDS = 0.5
# Hides the few milliseconds that dask spends on a task, and still loses little in a crash.
_LONGEST_BLOCK_SECONDS = 5.0
# What one submitting process and a scheduler handle with ease. Large clusters get longer blocks.
_TASKS_PER_SECOND = 50


class Cancelled(RunError):
    """The work was called off, for a reason that is reported elsewhere."""

    def __init__(self, message: str = "the work was cancelled") -> None:
        super().__init__(message)


class Workers:
    """Starts a cluster with `connect` once the work passes `in_process_seconds`.

    Any number of threads may share one object, and so one cluster.
    """

    def __init__(
        self,
        connect: "Callable[[], Cluster] | None" = None,
        in_process_seconds: float = IN_PROCESS_SECONDS,
    ) -> None:
        self._connect = connect
        self._in_process_seconds = in_process_seconds
        self._expected_seconds = 0.0
        self._spent_seconds = 0.0
        self._cluster: Cluster | None = None
        self._failure_to_connect: Exception | None = None
        self._cancelled = False
        self._connecting = threading.Lock()
        self._counting = threading.Lock()
        # This process counts as one core, so its own tasks take turns.
        self._computing = threading.Lock()

    @classmethod
    def on_client(
        cls, client: "Client", notify: Callable[[str], None] = lambda message: None
    ) -> "Workers":
        """Run on a user's own dask client, which `close` leaves open."""
        from riskcore.engine.clusters.connect import borrow  # dask takes a second to import

        return cls(partial(borrow, client, notify), in_process_seconds=0)

    def expect(self, seconds: float) -> None:
        """Announce more work, so that a long run starts its cluster at once."""
        with self._counting:
            self._expected_seconds += seconds

    def block_seconds(self, work_seconds: float = 0.0) -> float:
        """How long a task should take, as part of this work and of all that was announced."""
        cluster = self._cluster_if_due()
        if cluster is None:
            return BLOCK_SECONDS
        threads = cluster.threads()
        even = max(work_seconds, self._expected_seconds) / (threads * _BLOCKS_PER_THREAD)
        longest = max(_LONGEST_BLOCK_SECONDS, threads / _TASKS_PER_SECOND)
        return max(_SHORTEST_BLOCK_SECONDS, min(even, longest))

    def run(
        self,
        code: Code,
        tasks: Iterator[tuple[T, Task]],
        held_bytes: Callable[[T], int] = lambda tag: 0,
    ) -> Generator[tuple[T, Arrays], None, None]:
        """Each task's tag and result, in the order in which they finish.

        `held_bytes` is the memory that a task's result takes, which limits how many are in flight.
        """
        for tag, task in tasks:
            with self._computing:
                cluster = self._cluster_if_due()
                if cluster is None:
                    started = time.monotonic()
                    result = task()
                    self._spent_seconds += time.monotonic() - started
            if cluster:
                yield from cluster.run(code, chain([(tag, task)], tasks), held_bytes)
                return
            yield tag, result

    def cancel(self) -> None:
        """Make all work, running or yet to come, raise Cancelled. This does not wait."""
        self._cancelled = True
        if cluster := self._cluster:
            cluster.window.fail(Cancelled())

    def raise_if_cancelled(self) -> None:
        if self._cancelled:
            raise Cancelled

    def close(self) -> None:
        """Stop what was started for the work. More work would start it again."""
        with self._connecting:
            cluster, self._cluster = self._cluster, None
            if cluster:
                cluster.close()

    def _cluster_if_due(self) -> "Cluster | None":
        self.raise_if_cancelled()
        seconds = max(self._expected_seconds, self._spent_seconds)
        if self._connect is None or seconds < self._in_process_seconds:
            return None
        with self._connecting:
            self.raise_if_cancelled()
            if self._failure_to_connect:  # every waiting thread would otherwise try in its turn
                raise self._failure_to_connect
            try:
                cluster = self._cluster = self._cluster or self._connect()
            except Exception as error:
                self._failure_to_connect = error
                raise
        self.raise_if_cancelled()
        return cluster
