"""Choosing the parts of a benchmark to run."""

import sys
from collections.abc import Callable


def run_named(*parts: Callable[[], None]) -> None:
    """Run the parts that the command line names, or else all of them."""
    for part in parts:
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
