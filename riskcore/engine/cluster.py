"""Running tasks on a dask cluster."""

import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any, TypeVar

from distributed import Client, Future, KilledWorker, wait

from riskcore.engine.code import Code
from riskcore.engine.work import Task
from riskcore.errors import RunError
from riskcore.models.model import Arrays

T = TypeVar("T")

_POLL_SECONDS = 1.0
_CLOSE_SECONDS = 5
_TASKS_PER_THREAD = 2


class Cluster:
    """A connected client. `resources` closes whatever was started for it.

    A run gives up after `patience_seconds` without a single worker.
    """

    def __init__(
        self,
        client: Client,
        resources: ExitStack,
        notify: Callable[[str], None],
        patience_seconds: float,
    ) -> None:
        self._client = client
        self._resources = resources
        self._notify = notify
        self._patience_seconds = patience_seconds
        self._idle_since: float | None = None

    def run(self, code: Code, tasks: Iterator[tuple[T, Task]]) -> Iterator[tuple[T, Arrays]]:
        """Keep every worker busy, with only a few tasks each in flight."""
        call = _portable_call()
        self._check_workers(code)
        flying: dict[Future, T] = {}
        while True:
            room = max(2, _TASKS_PER_THREAD * self._threads()) - len(flying)
            for tag, task in islice(tasks, max(0, room)):
                flying[self._ask(self._client.submit, call, pickle.dumps(task), pure=False)] = tag
            if not flying:
                return
            with suppress(TimeoutError, CancelledError), self._client.as_current():
                wait(list(flying), timeout=_POLL_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in flying if future.done()]:
                try:
                    result = future.result(timeout=_POLL_SECONDS)
                except TimeoutError:
                    continue  # its worker has just died, and dask is computing it again
                except Exception as error:
                    raise _explain(error, flying[future]) from error
                yield flying.pop(future), result

    def close(self) -> None:
        with suppress(OSError, CancelledError), self._resources:
            self._client.close(timeout=_CLOSE_SECONDS)

    def _check_workers(self, code: Code) -> None:
        """Refuse other code at once. Each task checks again, for workers that join later."""
        replies = self._ask(
            self._client.run, _portable_call(), pickle.dumps(code.require), on_error="return"
        )
        for address, reply in replies.items():
            if isinstance(reply, RunError | ImportError | AttributeError):
                raise RunError(f"refused worker {address}: {_explain(reply, 'its first check')}")

    def _threads(self) -> int:
        threads = sum(self._ask(self._client.nthreads).values())
        if threads:
            self._idle_since = None
        elif self._idle_since is None:
            self._idle_since = time.monotonic()
            self._notify("Waiting for workers")
        elif time.monotonic() - self._idle_since > self._patience_seconds:
            raise RunError(
                f"the cluster has had no worker for {self._patience_seconds:g} s; "
                "start some and run again"
            )
        return threads

    def _ask(self, request: Callable[..., Any], *args: Any, **options: Any) -> Any:
        try:
            return request(*args, **options)
        except Exception as error:
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise _lost_scheduler() from error
            raise


def _portable_call() -> Callable[[bytes], Any]:
    """A nested function travels by value, so the scheduler needs no riskcore of its own."""

    def riskcore_task(payload: bytes) -> Any:
        return pickle.loads(payload)()

    return riskcore_task


def _lost_scheduler() -> RunError:
    return RunError("lost the connection to the dask scheduler; run again to resume")


def _explain(error: BaseException, task: object) -> RunError:
    if isinstance(error, RunError):
        return error
    if isinstance(error, ImportError | AttributeError):
        return RunError(f"a worker's riskcore is missing or differs ({error}); install this one")
    if isinstance(error, KilledWorker):
        return RunError(f"workers died repeatedly, perhaps short of memory, computing {task}")
    if isinstance(error, CancelledError | OSError):
        return _lost_scheduler()
    return RunError(f"{type(error).__name__}: {error}, computing {task}")
