"""The bridge to Snakemake, in both directions: launching it, and what its rules call.

Snakemake deletes a rule's outputs before the rule runs, so a failure would cost the previous
result. Rules therefore have empty markers as their outputs, and replace the real files themselves.
"""

import io
import os
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager, redirect_stderr
from pathlib import Path
from typing import Any, ClassVar

from snakemake import cli
from snakemake.exceptions import WorkflowError

from riskcore.errors import InputError, RunError, suggest
from riskcore.fingerprint import digest
from riskcore.pipeline import bundle, messages
from riskcore.pipeline.placement import Placement
from riskcore.pipeline.progress import notify
from riskcore.pipeline.run import Run
from riskcore.pipeline.stopping import stop_on_signals
from riskcore.study.study import load_study

_CONFIG_KEYS = ("study", "out", "scheduler", "slurm")


class Pipeline:
    """A run as the Snakefile sees it."""

    _launched: ClassVar["Pipeline | None"] = None

    def __init__(self, run: Run) -> None:
        self._run = run
        self._failure: Exception | None = None

    def launch(self, verbose: bool) -> None:
        """Run Snakemake in this process, so that there is one process to stop or to kill."""
        arguments = [
            *("--snakefile", str(bundle.SNAKEFILE)),
            *("--workflow-profile", str(bundle.PROFILE)),
            *("--profile", "none"),
            *("--cores", str(self._run.placement.cores)),
            *(() if verbose else ("--quiet", "all")),
        ]
        Pipeline._launched = self
        try:
            with chdir(self._run.folder.state):
                with redirect_stderr(io.StringIO()):  # it announces the profile, even when quiet
                    parser, options = cli.parse_args(arguments)
                succeeded = cli.args_to_api(options, parser)
        finally:
            Pipeline._launched = None
        if not succeeded:
            raise self._failure or RunError(
                f"Snakemake could not run in {self._run.folder.state}; is the disk full? "
                "--verbose shows its messages"
            )

    @classmethod
    def configured(
        cls, config: Mapping[str, Any], config_files: Sequence[Path], cores: int | None
    ) -> "Pipeline":
        """The run that `riskcore run` launched, or the one that Snakemake's options describe."""
        if cls._launched:
            return cls._launched
        try:
            study = load_study(_study_path(config, config_files))
            scheduler, slurm = config.get("scheduler"), config.get("slurm")
            placement = Placement.choose(cores, scheduler, slurm and Path(slurm))
            return cls(Run(study, _out_path(config), placement))
        except InputError as error:
            raise SystemExit(f"error: {error}") from None

    def marker(self, stage: str) -> str:
        """A stage's output for Snakemake. It is removed here if the real files are out of date."""
        digests = [product.digest for product in self._run.products if product.stage == stage]
        path = self._run.folder.state / "done" / f"{stage}-{digest(digests)[:16]}"
        if self._run.folder.incomplete_notice.exists() or self._run.pending(stage):
            path.unlink(missing_ok=True)
        return os.path.relpath(path)

    def log(self, name: str) -> str:
        return os.path.relpath(self._run.folder.state / "logs" / name)

    def start(self) -> None:
        with self._reporting_failure():
            self._run.open()
        stop_on_signals(self._run)
        if self is not self._launched:
            notify(messages.echo_study(self._run))

    def make(self, stage: str, log: Sequence[str]) -> None:
        with self._reporting_failure(), Path(log[0]).open("w", encoding="utf-8") as file:
            try:
                file.writelines(f"made {name}\n" for name in self._run.make(stage))
            except Exception:
                traceback.print_exc(file=file)
                raise

    def finish(self, succeeded: bool) -> None:
        if self is not self._launched:
            self._run.close()
            if succeeded and not self._run.pending():
                print(messages.summary(self._run))

    @contextmanager
    def _reporting_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._failure = self._failure or error
            if isinstance(error, InputError | RunError):
                raise WorkflowError(str(error)) from None
            raise


def _out_path(config: Mapping[str, Any]) -> Path:
    out = config.get("out", "results")
    if not isinstance(out, str):  # 2026.10 has by now become 2026.1
        raise InputError("Snakemake does not read this 'out' as text; start the path with ./")
    if {"{", "}"} & set(os.path.relpath(Path(out).resolve())):
        raise InputError(f"Snakemake takes the braces in {out} for wildcards; use 'riskcore run'")
    return Path(out)


def _study_path(config: Mapping[str, Any], config_files: Sequence[Path]) -> Path:
    """A config file is a whole study. It is read afresh, never merged with another."""
    if len(config_files) + ("study" in config) > 1:
        raise InputError("give one study, with --configfile or with --config study=FILE")
    from_file = {}
    if config_files:
        from snakemake.common.configfile import load_configfile

        from_file = load_configfile(config_files[0])
    for key, value in config.items():
        if key not in _CONFIG_KEYS and (
            key not in from_file or repr(from_file[key]) != repr(value)
        ):
            raise InputError(f"--config {key} is not an option; {suggest(key, _CONFIG_KEYS)}")
    return Path(config_files[0] if config_files else str(config.get("study", bundle.SHIPPED_STUDY)))
