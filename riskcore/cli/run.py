"""`riskcore run`."""

import gc
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from riskcore.cli.common import Cores, Scheduler, Store, Verbose


def run(
    study: Annotated[
        Path | None,
        typer.Argument(metavar="[STUDY.yaml]", help="Left out: the shipped study."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for results.")] = Path("results"),
    cores: Cores = None,
    scheduler: Scheduler = None,
    slurm: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Start workers as the Slurm jobs in FILE.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count new points and their cost; write nothing.")
    ] = False,
    verbose: Verbose = False,
    store: Store = None,
    keep_going: Annotated[
        bool, typer.Option("--keep-going", help="After a failure, make all that does not need it.")
    ] = False,
    force: Annotated[
        bool, typer.Option("--force", help="Compute every point and write every file again.")
    ] = False,
) -> None:
    """Run a study, computing only what has changed.

    \b
    Examples:
      riskcore run
      riskcore run study.yaml --out out --dry-run
      riskcore run study.yaml --out out --scheduler tcp://127.0.0.1:8786
    """
    from riskcore.pipeline import bundle, messages
    from riskcore.pipeline.maker import Maker
    from riskcore.pipeline.placement import Placement
    from riskcore.pipeline.run import Run
    from riskcore.study.study import load_study

    placement = Placement.choose(cores, scheduler, slurm)
    job = Run(load_study(study or bundle.SHIPPED_STUDY), out, placement, store)
    gc.freeze()  # or Python spends a sixth of an idle run searching the imports for garbage
    if dry_run:
        print(messages.forecast(job, force=force, verbose=verbose))
        return
    print(messages.echo_study(job, verbose), end="\n\n", flush=True)
    maker = Maker(job, stop_at_failure=not keep_going)
    with closing(job), closing(maker):
        job.open()
        if force or job.pending():
            maker.renderers.warm_up()
            from riskcore.pipeline.launch import launch

            launch(maker, keep_going=keep_going, force=force, verbose=verbose)
        else:
            job.mark_done()
        print(messages.summary(job, maker.computed_points))
