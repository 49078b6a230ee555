"""Starting Snakemake for `riskcore run`, in this process, so that there is one to stop or kill."""

import gc
import os

from snakemake.api import SnakemakeApi
from snakemake.scheduling.greedy import SchedulerSettings
from snakemake.settings import types as settings
from snakemake.settings.enums import Quietness, RerunTrigger

from riskcore.errors import InputError, RunError
from riskcore.pipeline import bundle
from riskcore.pipeline.maker import Maker

# Jobs mostly wait for the cluster. Each holds a file open and a few blocks in memory.
_WAITING_JOBS = 32


def launch(maker: Maker, *, keep_going: bool, force: bool, verbose: bool) -> None:
    """Make the whole study, or raise the error that explains why not."""
    run = maker.run
    gc.freeze()  # Snakemake's modules stay, and need not be searched for garbage
    output = settings.OutputSettings(
        quiet=None if verbose else {Quietness.ALL}, enable_file_logging=False
    )
    # Snakemake's cache of sources is otherwise in the home folder, which may be read-only.
    shared = settings.SharedFSUsage.all() - {settings.SharedFSUsage.SOURCE_CACHE}
    try:
        with SnakemakeApi(output) as api:
            workflow = api.workflow(
                snakefile=bundle.SNAKEFILE,
                workdir=run.folder.state,
                # The config is copied in depth, which leaves a function as it is.
                config_settings=settings.ConfigSettings(config={"maker": lambda: maker}),
                resource_settings=settings.ResourceSettings(run.placement.cores + _WAITING_JOBS),
                storage_settings=settings.StorageSettings(shared_fs_usage=shared),
            )
            dag = workflow.dag(
                settings.DAGSettings(forceall=force, rerun_triggers={RerunTrigger.MTIME})
            )
            dag.execute_workflow(
                # The folder's own lock and records take the place of Snakemake's.
                execution_settings=settings.ExecutionSettings(
                    keep_going=keep_going, lock=False, keep_metadata=False, ignore_incomplete=True
                ),
                scheduler_settings=SchedulerSettings(omit_prioritize_by_temp_and_input=True),
                scheduling_settings=settings.SchedulingSettings(
                    scheduler="greedy", max_jobs_per_second=None, max_jobs_per_timespan=None
                ),
            )
    except Exception as error:
        if maker.is_interrupted:
            raise KeyboardInterrupt from None
        if isinstance(error, OSError) and not maker.failures:
            place = os.path.normpath(run.folder.state / (error.filename or ""))
            raise RunError(f"cannot write {place}: {error.strerror or error}") from error
        raise _explain(maker.failures, error) from error


def _explain(failures: dict[str, Exception], from_snakemake: Exception) -> Exception:
    if not failures:
        cause = " ".join(str(from_snakemake).split())
        return RunError(f"Snakemake stopped: {cause} (--verbose shows its messages)")
    first = next(iter(failures.values()))
    if isinstance(first, InputError) or (len(failures) == 1 and not isinstance(first, RunError)):
        return first
    # One cause, such as a lost scheduler, fails many jobs.
    files = {str(error): file for file, error in reversed(failures.items())}
    return RunError("\n".join(f"{file}: {cause}" for cause, file in reversed(files.items())))
