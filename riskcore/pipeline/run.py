"""One run of a study into a folder. Each Snakemake rule calls one of its stages."""

import threading
from functools import partial
from itertools import takewhile
from pathlib import Path

from filelock import FileLock, Timeout

from riskcore.engine.archive import LIMITS_FILE, Archive
from riskcore.engine.fill import count_missing
from riskcore.errors import RunError
from riskcore.pipeline.folder import OutputFolder
from riskcore.pipeline.placement import Placement
from riskcore.pipeline.plan import Product, Rendering, plan
from riskcore.pipeline.progress import showing_progress
from riskcore.study.study import Study

_ACTIVITIES = {"risk": "Computing risk", "solve": "Solving"}
# Time for a run that has just been killed to let go.
_LOCK_WAIT_SECONDS = 1.0
_INCOMPLETE = """\
A run into this folder has not finished, so its files may come from different versions of the study.
This notice goes when a run ends well.
"""


class Run:
    def __init__(self, study: Study, out: Path, placement: Placement) -> None:
        self.study = study
        self.folder = OutputFolder.at(out)
        self.placement = placement
        self.products = plan(study, self.folder.path)
        self.workers = placement.workers(self.folder.state / "logs")
        self.computed_points: dict[str, int] = {}
        self._computed_stages: set[str] = set()
        self._folder_lock = FileLock(self.folder.state / "lock", thread_local=False)
        # netCDF-C is not thread-safe, and Snakemake may run independent rules side by side.
        self._one_stage = threading.Lock()

    def pending(self, stage: str | None = None) -> list[Product]:
        return [
            product
            for product in self.products
            if stage in (None, product.stage)
            and not self.folder.is_current(product.name, product.digest)
        ]

    def missing_points(self, archive: Archive) -> int:
        return count_missing(archive.work, archive.work.open_store(self.folder.store))

    def open(self) -> None:
        """Take the folder. The system frees the lock when this process ends, however it ends."""
        if self._folder_lock.is_locked:
            return
        try:
            self.folder.state.mkdir(parents=True, exist_ok=True)
            self._folder_lock.acquire(timeout=_LOCK_WAIT_SECONDS)
        except Timeout:
            raise RunError(
                f"another run is already writing to {self.folder.path}; "
                "wait for it, or choose another folder"
            ) from None
        except OSError as error:
            raise RunError(f"cannot write to {self.folder.path}: {error.strerror}") from None
        self.folder.remove_partial_files()

    def close(self) -> None:
        self.workers.close()
        notice = self.folder.incomplete_notice
        if self._folder_lock.is_locked and notice.exists() and not self.pending():
            notice.unlink()
        self._folder_lock.release()

    def make(self, stage: str) -> list[str]:
        """Bring a stage's products up to date, and return the names of those it made."""
        with self._one_stage:
            self.folder.publish(self.folder.incomplete_notice.name, _INCOMPLETE)
            # Snakemake can be told to skip a rule, but no stage may read a stale result.
            for earlier in takewhile(stage.__ne__, _ACTIVITIES):
                if earlier not in self._computed_stages:
                    self._compute(earlier, self.pending(earlier))
            products = self.pending(stage)
            if stage in _ACTIVITIES:
                self._compute(stage, products)
            else:
                self.workers.close()
                with showing_progress(f"Writing the {stage} files") as update:
                    for done, product in enumerate(products, start=1):
                        self._render(product)
                        update(done, len(products))
        return [product.name for product in products]

    def _compute(self, stage: str, products: list[Product]) -> None:
        archives = [(p, p.source) for p in products if isinstance(p.source, Archive)]
        total_seconds = sum(self.missing_points(a) * a.work.seconds_per_point for _, a in archives)
        done_seconds = 0.0
        self.workers.expect(total_seconds)
        with showing_progress(_ACTIVITIES[stage]) as update:

            def advance(name: str, seconds_per_point: float, count: int) -> None:
                nonlocal done_seconds
                self.computed_points[name] = self.computed_points.get(name, 0) + count
                done_seconds += count * seconds_per_point
                update(done_seconds, max(done_seconds, total_seconds))

            for product, archive in archives:
                hear = partial(advance, product.name, archive.work.seconds_per_point)
                path = archive.write(self.workers, self.folder.store, self.study.text, hear)
                self.folder.record(product.name, product.digest, [path])
        if stage == "solve":
            for name, sweep in self.study.sweeps.items():
                if not sweep.solve:  # limits from an earlier study would contradict this risk.nc
                    (self.folder.path / name / LIMITS_FILE).unlink(missing_ok=True)
        self._computed_stages.add(stage)

    def _render(self, product: Product) -> None:
        assert isinstance(product.source, Rendering)
        files = product.source.files(self.study, self.folder.path)
        paths = [self.folder.publish(name, content) for name, content in files]
        for path in {self.folder.path / name for name in product.source.optional_files} - {*paths}:
            path.unlink(missing_ok=True)
        self.folder.record(product.name, product.digest, paths)
