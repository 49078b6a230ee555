"""`riskcore verify`."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from riskcore.cli.common import Cores, ExitCode, Scheduler, Verbose

if TYPE_CHECKING:
    from riskcore.engine.verify.outcome import Verification


def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE.nc", help="A result, or a saved dataset.")],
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

    Compares every number, coordinate and attribute with what riskcore would write, and exits with
    1 if any differs by more than rounding explains. A correct subset passes, and is called one.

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

    print("\n".join(findings(outcome)))
    if not outcome.agrees:
        raise typer.Exit(ExitCode.CHECK_NOT_PASSED)


def findings(outcome: "Verification") -> Iterator[str]:
    from riskcore.engine.verify.record import UNCHECKABLE

    yield f"Recomputed {outcome.points_checked:,} of {outcome.points_in_file:,} points."
    relation = "the same as" if outcome.same_code else "not"
    yield f"The code is {relation} the code that wrote the file."
    for name, gap in outcome.differences.items():
        kind = "relative" if gap.relative else "absolute"
        where = f" at {gap.where}" if gap.where else ""
        yield f"{name}: largest {kind} difference {gap.largest:.3g}{where}"
    yield (
        f"Cannot be checked: {', '.join(UNCHECKABLE)}; names that the author chose; "
        "the comments and other sweeps in the study's text."
    )
    yield from (f"Note: {note}" for note in outcome.notes)
    yield from (f"{name}: {problem}" for name, problem in outcome.faults.items())
    if outcome.additions:
        yield f"Not written by riskcore: {', '.join(outcome.additions)}."
    if outcome.omissions:
        yield f"The file is a subset of the recorded result: it has {'; '.join(outcome.omissions)}."
    yield _verdict(outcome)


def _verdict(outcome: "Verification") -> str:
    unsafe = outcome.unsafe_limits
    warning = (
        f"{unsafe.count:,} of the limits recomputed {'is' if unsafe.count == 1 else 'are'} UNSAFE: "
        f"a value on the safe side does not meet the TLS. At worst, {unsafe.example}. "
        "Run the study again."
    )
    if outcome.agrees and unsafe.count:
        return f"The file is as riskcore wrote it, with the solver of format 1, but {warning}"
    if outcome.agrees:
        return f"The file agrees{', as a subset' if outcome.omissions else ''}."
    if outcome.numbers_agree:
        verdict = "The file does NOT agree. It is not described as riskcore would describe it."
    else:
        verdict = "The file does NOT agree. Its numbers differ by more than rounding explains."
    return f"{verdict} {warning}" if unsafe.count else verdict
