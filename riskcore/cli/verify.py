"""`riskcore verify`."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from riskcore.cli.common import Cores, ExitCode, Scheduler, Verbose


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE.nc", help="A risk.nc or a limits.nc.")],
    sample: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Check N random points, not all.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="N", help="Makes the sample repeatable.")
    ] = None,
    cores: Cores = None,
    scheduler: Scheduler = None,
    verbose: Verbose = False,
) -> None:
    """Recompute an archived result from the file alone.

    Reports the largest difference, and exits with 1 if it is more than rounding explains.

    \b
    Example:
      riskcore verify results/same_track/risk.nc --sample 1000
    """
    from riskcore.engine.verify import verify as recompute
    from riskcore.pipeline.placement import Placement
    from riskcore.pipeline.progress import showing_progress

    placement = Placement.choose(cores, scheduler)
    with closing(placement.workers()) as workers, showing_progress("Recomputing") as update:
        outcome = recompute(file, workers, sample, seed, update)

    print(f"Recomputed {outcome.points_checked:,} of {outcome.points_in_file:,} points.")
    print(
        f"The code is {'the same as' if outcome.same_code else 'not'} the code that wrote the file."
    )
    for name in outcome.contradictions:
        print(f"{name}: is missing or contradicts the recorded parameters")
    for name, gap in outcome.differences.items():
        kind = "relative" if gap.relative else "absolute"
        where = f" at {gap.where}" if gap.where else ""
        print(f"{name}: largest {kind} difference {gap.largest:.3g}{where}")
    print("The file agrees." if outcome.agrees else "The file does NOT agree.")
    if not outcome.agrees:
        raise typer.Exit(ExitCode.CHECK_NOT_PASSED)
