"""Making a run's products. Its jobs are threads, which share one cluster and the renderers."""

import threading
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from dask.system import cpu_count

from riskcore.engine.clusters.workers import Cancelled
from riskcore.errors import RunError
from riskcore.fingerprint import require_unedited
from riskcore.pipeline.plan import RENDERING_CODE, Product
from riskcore.pipeline.progress import Progress
from riskcore.pipeline.renderers import Renderers
from riskcore.pipeline.run import Run
from riskcore.pipeline.steps import Step

# A study of up to this many sweeps is rendered in less time than a helper would take to start.
_FEW_SWEEPS = 2


class Maker:
    """With `stop_at_failure`, a failure ends the other jobs, which may have hours to go."""

    def __init__(self, run: Run, stop_at_failure: bool = False) -> None:
        self.run = run
        self.computed_points: Counter[str] = Counter()
        self.failures: dict[str, Exception] = {}
        self.is_interrupted = False
        self._stop_at_failure = stop_at_failure
        self._workers = run.placement.workers(run.folder.state / "logs")
        cores = min(run.placement.cores, cpu_count()) if len(run.study.sweeps) > _FEW_SWEEPS else 1
        self.renderers = Renderers(run.study, run.folder.path, cores)
        self._computing = Progress("Computing")
        self._rendering = Progress("Writing tables and figures")
        self._expected: set[str] = set()
        self._due: dict[str, Product] = {}
        self._forced: set[str] = set()
        self._lock = threading.Lock()

    def expects(self, product: Product) -> bool:
        return product.file in self._expected

    def expect(self, due: Collection[Product], forced: Collection[str]) -> None:
        """Hear of the jobs to come. Those in `forced` reuse nothing, nor do any that follow."""
        self.run.mark_incomplete()
        with self._lock:
            new = [product for product in due if product.file not in self._expected]
            self._expected.update(product.file for product in new)
            self._due |= {product.file: product for product in new}
            self._forced.update(forced)
        seconds = sum(
            product.archive.estimate(self.run.store, product.file not in forced).core_seconds
            for product in new
            if product.archive
        )
        self._workers.expect(seconds)
        self._computing.add(seconds)
        self._rendering.add(sum(not product.archive for product in new))

    def make(
        self, product: Product, inputs: Sequence[str], step: Step | None, names: Sequence[str]
    ) -> bool:
        """Render by `step`, or without one compute. False if the product was current after all."""
        needed = self._is_needed(product, inputs)
        if needed and step:
            self._render(product, inputs, step, names)
        elif needed:
            self._compute(product, inputs)
        self._finish(product)
        return needed

    @contextmanager
    def noting_failure(self, product: Product) -> Iterator[None]:
        try:
            yield
        except Cancelled:
            raise
        except Exception as error:
            self.failures[product.file] = error
            if self._stop_at_failure:
                self._cancel()
            raise

    def interrupt(self) -> None:
        """End every job, and the cluster. Any thread may call this."""
        self.is_interrupted = True
        self._cancel()
        self._workers.close()
        self.run.folder.remove_partial_files()
        self.close()

    def close(self) -> None:
        self._workers.close()
        self.renderers.close()
        self._computing.close()
        self._rendering.close()

    def _is_computing(self) -> bool:
        return any(product.archive for product in list(self._due.values()))

    def _cancel(self) -> None:
        self._workers.cancel()
        self.renderers.cancel()

    def _is_needed(self, product: Product, inputs: Sequence[str]) -> bool:
        """Snakemake also runs a job whose inputs are newer but the same."""
        for name in inputs:
            if name in self.run.products and not self.run.is_current(self.run.products[name]):
                raise RunError(f"it needs {name}, which is out of date and was not made")
        if not self._forced.isdisjoint(inputs):
            self._forced.add(product.file)
        return product.file in self._forced or not self.run.is_current(product)

    def _compute(self, product: Product, inputs: Sequence[str]) -> None:
        archive, run = product.archive, self.run
        assert archive is not None

        def advance(count: int) -> None:
            self.computed_points[product.file] += count
            self._computing.advance(count * archive.work.seconds_per_point)

        reuse = product.file not in self._forced
        archive.write(self._workers, run.store, run.study.text, advance, reuse=reuse)
        run.folder.record(product.file, product.digest, [product.file], inputs)

    def _render(
        self, product: Product, inputs: Sequence[str], step: Step, names: Sequence[str]
    ) -> None:
        files, folder = self.renderers.call(step, names, self._is_computing), self.run.folder
        require_unedited(*RENDERING_CODE)
        written = [name for name, content in files.items() if folder.publish(name, content)]
        withheld = sorted(files.keys() - written)
        folder.record(product.file, product.digest, written, inputs, withheld)

    def _finish(self, product: Product) -> None:
        """Let go of each thing as soon as no job needs it: Slurm jobs should not idle."""
        with self._lock:
            self._due.pop(product.file, None)
            computing, done = self._is_computing(), not self._due
            if not computing:
                self._computing.close()
            if not product.archive:
                self._rendering.advance(1, shown=not computing)
        if product.archive and not computing:
            self._workers.close()
        if done:
            self.close()
            self.run.mark_done()
