"""What the Snakefile and its rules call."""

import atexit
import re
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from riskcore.errors import InputError, RunError
from riskcore.pipeline import messages
from riskcore.pipeline.host import Host
from riskcore.pipeline.maker import Maker
from riskcore.pipeline.options import Options
from riskcore.pipeline.placement import Placement
from riskcore.pipeline.plan import Product, made_with
from riskcore.pipeline.progress import notify
from riskcore.pipeline.run import Run
from riskcore.pipeline.steps import Step
from riskcore.pipeline.stopping import stop_on_signals
from riskcore.study.study import load_study

Names: TypeAlias = Sequence[str]


def one_of(names: Iterable[str]) -> str:
    """A wildcard constraint."""
    return "|".join(map(re.escape, names)) or "(?!)"


def pipeline_for(workflow: Any, config: Mapping[str, Any]) -> "Pipeline":
    """The run that `riskcore run` launched, or the one that Snakemake's config describes."""
    host = Host(workflow)
    if callable(launched := config.get("maker")):
        return Pipeline(host, launched(), None)
    try:
        options = Options.read(config, host.config_files)
        out = Path(host.with_prefix(f"{options.out}/"))
        if out not in host.shared:
            placement = Placement.choose(host.cores, options.scheduler, options.slurm)
            run = Run(load_study(options.study), out, placement, options.store)
            host.shared[out] = Pipeline(host, Maker(run), options)
        if host.shared[out].options != options:
            raise InputError(f"two modules write to {out}; give each an 'out' of its own")
    except InputError as error:
        raise SystemExit(f"error: {error}") from None
    return host.shared[out]


class Pipeline:
    """A run as the rules see it. `options` is None if `riskcore run` launched it."""

    def __init__(self, host: Host, maker: Maker, options: Options | None) -> None:
        self.options = options
        self.study = maker.run.study
        # `riskcore run` works from inside the output folder, whose name may hold anything.
        self.out = options.out if options else ".."
        # A job that only waits for a cluster elsewhere takes no core here.
        placement = maker.run.placement
        self.waiting_threads = 0 if options and (placement.scheduler or placement.slurm) else 1
        self._host = host
        self._maker = maker
        self._run = maker.run
        self._out_in_host = Path(host.with_prefix(f"{self.out}/"))
        self._pending: set[str] | None = None
        self._lock = threading.Lock()

    # Inputs

    def study_file(self, wildcards: object) -> list[str]:
        """Its time plays no part: an edit reruns the jobs whose digests it changes."""
        self._prepare()
        return [ancient(str(self.options.study.absolute()))] if self.options else []

    def study_file_with(self, key: str) -> Callable[[Any], list[str]]:
        """Refuses a sweep without this key, although an earlier study may have left the file."""

        def study_file(wildcards: Any) -> list[str]:
            if not getattr(self.study.sweeps[wildcards.sweep], key):
                raise SystemExit(f"error: sweep '{wildcards.sweep}' has no '{key}' in the study")
            return self.study_file(wildcards)

        return study_file

    def results(self, sweep: str) -> list[str]:
        """A sweep's NetCDF files."""
        products = self._run.products.values()
        return [self._path(p.file) for p in products if p.archive and p.sweep == sweep]

    def files(self, *stages: str) -> list[str]:
        return [self._path(p.file) for p in self._run.products.values() if p.stage in stages]

    def everything(self, wildcards: object) -> list[str]:
        """Every file of the study. Some are known only once made, and a job may then drop them."""
        pending = self._prepare()
        files = list(self._run.products)
        for product in self._run.products:
            if not (product in pending and self._host.plans_jobs):
                files += self._run.folder.intact_files(product)
        return [self._path(file) for file in dict.fromkeys(files)]

    def maker_of(self, wildcards: Any) -> list[str]:
        """The output of the job that also writes `wildcards.file`, just before that output."""
        product = made_with(wildcards.file)
        path = self._path(product)
        return [path if product in self._prepare() else ancient(path)]

    def left_behind(self) -> list[str]:
        """The files of the sweeps, tables and figures that have left the study."""
        products = self._run.products
        files = self._run.folder.ever_written(but=products)
        return [file for file in files if made_with(file) not in products]

    def refuse(self, wildcards: Any) -> NoReturn:
        raise SystemExit(
            f"error: {self._out_in_host / wildcards.file} is left from an earlier study, and this "
            "one does not make it. To use it as it is, copy it out of that folder"
        )

    # Jobs

    def compute_on_dask(self, inputs: Names, outputs: Names, log: Names) -> None:
        self._job(None, (), inputs, outputs, log)

    def render(
        self, step: Step, wildcards: Names, inputs: Names, outputs: Names, log: Names
    ) -> None:
        self._job(step, tuple(wildcards), inputs, outputs, log)

    def require_made(self, file: str) -> None:
        if file not in self._run.folder.recorded(made_with(file)).written:
            raise WorkflowError(f"this study does not make {file}")

    # Snakemake calls these two only for its main Snakefile.

    def greet(self) -> None:
        if self.options:
            notify(messages.echo_study(self._run))

    def sum_up(self) -> None:
        if self.options and not self._run.pending():
            print(messages.summary(self._run, self._maker.computed_points))

    def _prepare(self) -> set[str]:
        """Tell Snakemake what is out of date. It calls an input function before it decides."""
        if self._pending is None and self._host.is_main_process:
            if self._host.runs_jobs:
                self._get_ready_to_run()
            self._pending = {product.file for product in self._run.pending()}
            self._host.spell_out_stages()
            self._host.force((self._out_in_host / file).as_posix() for file in self._pending)
            self._host.before_deleting(self._take_folder)
        return self._pending or set()

    def _take_folder(self) -> None:
        try:
            self._run.open()
        except RunError as error:
            raise SystemExit(f"error: {error}") from None

    def _get_ready_to_run(self) -> None:
        self._take_folder()
        if not self._run.pending():
            self._run.mark_done()  # the last run may have been killed just before it did
        atexit.register(self._maker.close)
        self._host.run_our_jobs_in_threads()
        self._host.make_no_backups()
        # A process has one listener for signals, and may have several modules of ours.
        makers = self._host.shared.setdefault("running", [])
        makers.append(self._maker)
        if len(makers) == 1:
            stop_on_signals(partial(_interrupt, makers), end_process=not self._host.holds_lock)

    def _job(
        self, step: Step | None, wildcards: Names, inputs: Names, outputs: Names, log: Names
    ) -> None:
        started, outcome = time.monotonic(), ""
        product = self._run.products[self._name(outputs[0]) or outputs[0]]
        try:
            with self._maker.noting_failure(product):
                self._announce(product)
                read = [name for name in map(self._name, inputs) if name]
                made = self._maker.make(product, read, step, wildcards)
            outcome = f"made in {time.monotonic() - started:.2f} s\n" if made else "was current\n"
        except Exception as error:
            outcome = traceback.format_exc()
            if isinstance(error, InputError | RunError):
                raise WorkflowError(str(error)) from None
            raise
        finally:
            with suppress(OSError):  # a full disk must not hide the cause
                Path(log[0]).write_text(outcome, encoding="utf-8")

    def _announce(self, product: Product) -> None:
        """The first job tells the maker of all that are to come."""
        with self._lock:
            if not self._maker.expects(product):
                due = {self._name(file): forced for file, forced in self._host.files_due()}
                products = [p for file, p in self._run.products.items() if file in due]
                self._maker.expect(products, [p.file for p in products if due[p.file]])

    def _path(self, name: str) -> str:
        return f"{self.out}/{name}"

    def _name(self, path: str | Path) -> str | None:
        """A result's name within the output folder."""
        path = Path(path)
        if not path.is_relative_to(self._out_in_host):
            return None
        return path.relative_to(self._out_in_host).as_posix()


def _interrupt(makers: Iterable[Maker]) -> None:
    for maker in makers:
        maker.interrupt()
