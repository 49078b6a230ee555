"""`riskcore diff`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from riskcore.cli.common import AsJson, ExitCode, Verbose

_LISTED = 10


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A folder of results, or a file.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The same, after the change.")],
    every: Annotated[
        bool,
        typer.Option("--all", help=f"List every move, not the largest {_LISTED} of each kind."),
    ] = False,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Say which inputs and code changed, and which limits moved.

    Those that became less safe come first: there, working to the old limit no longer meets the
    target. A sweep without limits is compared by its risk. Exits with 1 if anything moved, or if a
    sweep could not be compared.

    \b
    Examples:
      riskcore diff approved results
      riskcore diff approved/oceanic/limits.nc results/oceanic/limits.nc --json
    """
    from riskcore.engine.diff import compare
    from riskcore.reporting.changes import comparison_data, comparison_lines

    comparison = compare(old, new)
    if as_json:
        print(json.dumps(comparison_data(comparison)))
    else:
        print("\n".join(comparison_lines(comparison, None if every else _LISTED)))
    if comparison.moved or comparison.not_comparable:
        raise typer.Exit(ExitCode.CHECK_NOT_PASSED)
