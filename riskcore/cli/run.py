"""`riskcore run`."""

from pathlib import Path
from typing import Annotated

import typer

from riskcore.cli.common import Cores, Scheduler, Verbose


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
        bool, typer.Option("--dry-run", help="Count new and reused points; write nothing.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Run a study, computing only what has changed.

    \b
    Examples:
      riskcore run
      riskcore run study.yaml --out out --dry-run
      riskcore run study.yaml --out out --scheduler tcp://127.0.0.1:8786
    """
    from riskcore.pipeline import bundle, messages
    from riskcore.pipeline.placement import Placement
    from riskcore.pipeline.run import Run
    from riskcore.study.study import load_study

    placement = Placement.choose(cores, scheduler, slurm)
    job = Run(load_study(study or bundle.SHIPPED_STUDY), out, placement)
    print(messages.echo_study(job, whole=dry_run), end="\n\n", flush=True)
    if dry_run:
        print(messages.forecast(job))
        return
    job.open()
    try:
        if job.pending():
            from riskcore.pipeline.workflow import Pipeline

            Pipeline(job).launch(verbose)
        print(messages.summary(job))
    finally:
        job.close()
