"""`riskcore prune`."""

from pathlib import Path
from typing import Annotated

import typer

from riskcore.cli.common import Store, Verbose
from riskcore.errors import InputError


def prune(
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="An output folder with its own store.  [default: results]"
        ),
    ] = None,
    store: Store = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be freed; delete nothing.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """Free the stored points that no current result uses.

    Results are never touched, and runs may go on meanwhile. A shared store keeps the points of
    every output folder that uses it.

    \b
    Examples:
      riskcore prune --out out
      riskcore prune --store points --dry-run
    """
    from riskcore.engine.estimate import show_bytes
    from riskcore.engine.store.prune import prune as prune_store
    from riskcore.pipeline.folder import OutputFolder

    root = store or OutputFolder.at(out or Path("results")).store
    if not root.is_dir():
        raise InputError(
            f"there is no store of points at {root}; give the --out or the --store of the run"
        )
    outcome = prune_store(root, dry_run, lambda out: OutputFolder(out).incomplete_notice.exists())
    print(
        f"{'Would free' if dry_run else 'Freed'} {show_bytes(outcome.freed_bytes)} in {root}; "
        f"{outcome.results:,} result file{' uses' if outcome.results == 1 else 's use'} "
        f"{show_bytes(outcome.kept_bytes)}."
    )
