"""Where tasks run: in this process while that is quicker, else on a dask cluster."""

import time
from collections.abc import Callable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from riskcore.engine.code import Code
from riskcore.engine.work import Task
from riskcore.models.model import Arrays

if TYPE_CHECKING:
    from riskcore.engine.cluster import Cluster

T = TypeVar("T")

# Roughly the work below which starting a local cluster costs more than it saves.
IN_PROCESS_SECONDS = 6.0


class Workers:
    """Starts a cluster with `connect` once the work passes `in_process_seconds`."""

    def __init__(
        self,
        connect: "Callable[[], Cluster] | None" = None,
        in_process_seconds: float = IN_PROCESS_SECONDS,
    ) -> None:
        self._connect = connect
        self._seconds_left = in_process_seconds
        self._cluster: Cluster | None = None

    def expect(self, seconds: float) -> None:
        """Announce the estimated work, so that a long run starts its cluster at once."""
        if seconds > self._seconds_left:
            self._seconds_left = 0

    def run(self, code: Code, tasks: Iterator[tuple[T, Task]]) -> Iterator[tuple[T, Arrays]]:
        """Each task's tag and result, in the order in which they finish."""
        for tag, task in tasks:
            if self._connect and self._seconds_left <= 0:
                self._cluster = self._cluster or self._connect()
                yield from self._cluster.run(code, chain([(tag, task)], tasks))
                return
            started = time.monotonic()
            result = task()
            self._seconds_left -= time.monotonic() - started
            yield tag, result

    def close(self) -> None:
        cluster, self._cluster = self._cluster, None
        if cluster:
            cluster.close()
