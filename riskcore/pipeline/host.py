"""All that riskcore asks of Snakemake beyond its rule language.

A module gets no profile and no `onstart`, and the promises of a run must hold there too.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any


class Host:
    """The Snakemake workflow that our rules are part of, as its own or as a module."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._rules_folder = workflow.current_basedir
        self._forced_by_user: set[str] = set()

    @property
    def config_files(self) -> list[Path]:
        """From `--configfile` and from `configfile:`."""
        return list(dict.fromkeys(Path(file).absolute() for file in self._workflow.configfiles))

    @property
    def cores(self) -> int | None:
        resources = self._workflow.resource_settings
        return resources.local_cores if resources.nodes else resources.cores

    @property
    def plans_jobs(self) -> bool:
        """False for a graph, a summary, a report or a deletion. Known once the graph is begun."""
        return self._workflow.executor_plugin is not None

    @property
    def runs_jobs(self) -> bool:
        return self.plans_jobs and not self._workflow.dryrun

    @property
    def is_main_process(self) -> bool:
        return self._workflow.is_main_process

    @property
    def holds_lock(self) -> bool:
        return self._workflow.execution_settings.lock

    @property
    def shared(self) -> dict[Any, Any]:
        """Outlasts the Snakefile's names: each `use rule` reads the Snakefile anew."""
        return vars(self._workflow).setdefault("riskcore", {})

    def with_prefix(self, path: str) -> str:
        """A path of ours as the main workflow spells it. Ask while the Snakefile is being read."""
        return str(self._workflow.modifier.path_modifier.replace_prefix(path, "output"))

    def run_our_jobs_in_threads(self) -> None:
        """So they share one cluster and leave no orphan.

        Snakemake starts a process for a `run:` job unless it has a shell command to show.
        `--force-use-threads` would move a user's jobs here too, where netCDF is not thread-safe.
        """
        for rule in self._our_rules():
            if rule.is_run:
                rule.shellcmd = "# runs within Snakemake's own process"

    def make_no_backups(self) -> None:
        """Our files are replaced atomically, so the previous one is always in its place.

        `update()` would copy it first, and after a failure copy it back over itself, which a full
        disk or a kill leaves short.
        """
        store, rules = self._workflow.persistence, self._our_rules()

        def is_ours(path: Path) -> bool:
            return any(rule.is_producer(path.as_posix()) for rule in rules)

        back_up, restore, discard = store.backup_output, store.restore_output, store.cleanup_backup
        store.backup_output = lambda path: is_ours(path) or back_up(path)
        store.restore_output = lambda path: path.exists() if is_ours(path) else restore(path)
        store.cleanup_backup = lambda path: is_ours(path) or discard(path)

    def before_deleting(self, call: Callable[[], None]) -> None:
        """`--delete-all-output` takes no lock of its own."""
        dag, clean = self._workflow.dag, self._workflow.dag.clean

        def clean_after_call(only_temp: bool = False, dryrun: bool = False) -> Any:
            if not (only_temp or dryrun):
                call()
            return clean(only_temp=only_temp, dryrun=dryrun)

        dag.clean = clean_after_call

    def spell_out_stages(self) -> None:
        """`-R solve` and `--omit-from solve` mean the jobs that it stands for."""
        dag = self._workflow.dag
        for rule in self._our_rules():
            files = set(map(str, rule.input.get("stands_for") or ()))
            if rule in dag.forcerules:
                dag.forcefiles |= files
            if rule.name in dag.omitrules:
                dag.omitfiles |= files

    def force(self, files: Iterable[str]) -> None:
        """Have these made again, and all that follows from them, if the targets need them."""
        dag = self._workflow.dag
        # Snakemake will force the jobs of a killed run too, and those must reuse its work.
        self._forced_by_user = set(dag.forcefiles)
        dag.forcefiles.update(files)

    def files_due(self) -> Iterator[tuple[str, bool]]:
        """The outputs of the jobs still to run, each with whether the user forced it."""
        dag = self._workflow.dag
        for job in list(dag.needrun_jobs()):
            forced = job.rule in dag.forcerules or not self._forced_by_user.isdisjoint(job.output)
            yield from ((file, forced) for file in job.output)

    def _our_rules(self) -> list[Any]:
        return [rule for rule in self._workflow.rules if rule.basedir == self._rules_folder]
