"""Running tasks on a dask cluster, from any number of threads, without ever waiting blindly.

Every request is a coroutine on the client's own event loop, so a download may take as long as the
link needs. The threads wait only on the window, which a watchman can fail.
"""

import asyncio
import pickle
import threading
import time
import uuid
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, TypeVar

from distributed import Client, KilledWorker

from riskcore.engine.clusters.parcel import pack
from riskcore.engine.clusters.patience import Countdown, Patience
from riskcore.engine.clusters.window import Window
from riskcore.engine.clusters.workers import Cancelled
from riskcore.engine.code import Code
from riskcore.engine.work import Task
from riskcore.errors import RunError
from riskcore.models.model import Arrays

T = TypeVar("T")

_TICK_SECONDS = 1.0
_ANNOUNCE_SILENCE_SECONDS = 30.0
# dask joins downloads into one message. Over a slow link, few at a time are stored sooner.
_DOWNLOADS_AT_ONCE = 8
_DOWNLOAD_ATTEMPTS = 3


class Cluster:
    """A connected client. `resources` closes whatever was started for it.

    Each thread gets about `backlog_seconds` of work ahead. `promised_threads` are on their way.
    """

    def __init__(
        self,
        client: Client,
        resources: ExitStack,
        notify: Callable[[str], None],
        patience: Patience,
        backlog_seconds: float = 2.0,
        promised_threads: int = 1,
    ) -> None:
        self.window = Window(backlog_seconds)
        self._client = client
        self._loop: Any = client.loop
        self._resources = resources
        self._notify = notify
        self._patience = patience
        self._promised_threads = promised_threads
        self._downloads = asyncio.Semaphore(_DOWNLOADS_AT_ONCE)
        self._checks: dict[Code, Future[None]] = {}
        self._checking = threading.Lock()
        self._greeting = self._start(self._greet())
        threading.Thread(target=self._watch, daemon=True).start()

    def threads(self) -> int:
        self._wait_for(self._greeting)
        return max(self.window.threads, self._promised_threads)

    def run(
        self, code: Code, tasks: Iterator[tuple[T, Task]], held_bytes: Callable[[T], int]
    ) -> Iterator[tuple[T, Arrays]]:
        self._wait_for(self._greeting)
        with self._checking:
            if code not in self._checks:
                self._checks[code] = self._start(self._check_code(code))
        self._wait_for(self._checks[code])

        with self.window.lane() as lane:
            more = True
            while more or lane.flying:
                if finished := lane.wait(wants_place=more):
                    tag, future = finished
                    try:
                        result = future.result()
                    except Exception as error:
                        raise self._explain(error, f"computing {tag}") from error
                    yield tag, result
                elif following := next(tasks, None):
                    tag, parcel = following[0], pack(following[1])
                    lane.add(tag, self._start(self._compute(parcel)), len(parcel) + held_bytes(tag))
                else:
                    more = False

    def close(self) -> None:
        self.window.fail(Cancelled())
        with suppress(OSError, CancelledError):
            self._resources.close()

    def _start(self, request: Coroutine[Any, Any, T]) -> Future[T]:
        try:
            return asyncio.run_coroutine_threadsafe(request, self._loop.asyncio_loop)
        except RuntimeError as error:  # the client has been closed
            request.close()
            raise self.window.failure or _lost_scheduler() from error

    def _wait_for(self, request: Future[None]) -> None:
        try:
            self.window.wait_for(request)
        except RunError:
            raise
        except Exception as error:
            raise self._explain(error, "checking the workers") from error

    async def _compute(self, parcel: bytes) -> Arrays:
        future = self._client.submit(pickle.loads, parcel, key=f"riskcore-{uuid.uuid4().hex}")
        del parcel
        try:
            error = await future.exception()  # waits for the task, with no turn at downloading
            if isinstance(error, OSError):  # the worker's own, which is no lost connection
                raise RunError(f"a worker failed: {error}")
            async with self._downloads:
                for _ in range(_DOWNLOAD_ATTEMPTS - 1):
                    with suppress(OSError):  # one connection of several has dropped
                        return self._unwrap(await future)
                return self._unwrap(await future)
        finally:
            future.release()

    def _unwrap(self, reply: tuple[Arrays, float]) -> Arrays:
        self.window.count_task(reply[1])
        return reply[0]

    async def _count_threads(self) -> None:
        self.window.threads = sum((await self._client.nthreads()).values())

    async def _greet(self) -> None:
        """Compare versions before anything of ours is sent."""
        await self._count_threads()
        if found := await self._ask_every_worker(self._client.get_versions()):
            ours = _versions(found["client"])
            others = {"the scheduler": found["scheduler"]}
            others |= {f"worker {address}": each for address, each in found["workers"].items()}
            for who, report in others.items():
                for name, version in _versions(report).items():
                    if version != ours[name]:
                        raise RunError(
                            f"refused {who}: it runs {name} {version} and this machine "
                            f"{ours[name]}; use the same version on both"
                        )

    async def _check_code(self, code: Code) -> None:
        request = self._client.run(pickle.loads, pack(code.require), on_error="return")
        for address, reply in (await self._ask_every_worker(request)).items():
            if isinstance(reply, RunError | ImportError | AttributeError):
                raise RunError(f"refused worker {address}: {self._explain(reply, 'checking it')}")

    async def _ask_every_worker(self, request: Any) -> Any:
        """One stuck worker must not stop the run. Each task checks its worker again anyway."""
        try:
            return await asyncio.wait_for(request, 3 * self._patience.connect_s)
        except TimeoutError:
            return {}

    def _watch(self) -> None:
        """Give up on a scheduler that is lost or silent, or that has no workers."""
        silence_s, no_worker_s = self._patience.silence_s, self._patience.no_worker_s
        silence = Countdown(
            partial(self._notify, f"The dask scheduler is silent; giving it {silence_s:g} s"),
            min(_ANNOUNCE_SILENCE_SECONDS, silence_s / 2),
            RunError(f"the dask scheduler was silent for {silence_s:g} s; run again to resume"),
            silence_s,
        )
        no_worker = Countdown(
            partial(self._notify, "Waiting for workers"),
            0,
            RunError(f"the cluster had no worker for {no_worker_s:g} s; start some and run again"),
            no_worker_s,
        )
        asking, tasks_done = None, 0
        try:
            while not self.window.failure:
                if self._client.status != "running":
                    raise _lost_scheduler()
                asking = asking or self._start(self._count_threads())
                time.sleep(_TICK_SECONDS)
                heard = self.window.tasks_done > tasks_done
                tasks_done = self.window.tasks_done
                if asking.done():
                    heard |= not asking.cancelled() and not asking.exception()
                    asking = None
                silence.tick(_TICK_SECONDS, self.window.busy and not heard)
                if heard:
                    no_worker.tick(_TICK_SECONDS, self.window.busy and not self.window.threads)
        except RunError as error:
            self.window.fail(error)

    def _explain(self, error: BaseException, activity: str) -> RunError:
        if isinstance(error, RunError):
            return error
        if isinstance(error, ImportError | AttributeError):
            return RunError(
                f"a worker's riskcore is missing or differs ({error}); install this one"
            )
        if isinstance(error, KilledWorker):
            return RunError(f"workers died repeatedly, perhaps short of memory, {activity}")
        if isinstance(error, CancelledError | OSError) or self._client.status != "running":
            return _lost_scheduler()
        return RunError(f"{type(error).__name__}: {error}, {activity}")


def _lost_scheduler() -> RunError:
    return RunError("lost the connection to the dask scheduler; run again to resume")


def _versions(report: dict[str, Any]) -> dict[str, str]:
    return {
        "Python": ".".join(report["host"]["python"].split(".")[:2]),
        "distributed": report["packages"]["distributed"],
    }
