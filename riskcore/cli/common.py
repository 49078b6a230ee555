"""Options and exit codes that mean the same in every command."""

import logging
import warnings
from enum import IntEnum
from pathlib import Path
from typing import Annotated

import typer


class ExitCode(IntEnum):
    CHECK_NOT_PASSED = 1
    BAD_INPUT = 2
    FAILED = 3


class Noise:
    """Whether libraries may speak."""

    verbose = False

    @classmethod
    def choose(cls, verbose: bool) -> bool:
        cls.verbose = verbose
        if not verbose:
            logging.disable(logging.CRITICAL)
            warnings.simplefilter("ignore")
        return verbose


Verbose = Annotated[
    bool,
    typer.Option("--verbose", help="Show library messages and tracebacks.", callback=Noise.choose),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Cores = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Local workers.  [default: every core]")
]
Store = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help="A store of points that several output folders share.  [default: their own]",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A dask scheduler's address, or its scheduler file."),
]
