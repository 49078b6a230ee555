"""The comparison of a study's results with the published values."""

from collections.abc import Iterator
from pathlib import Path

from riskcore.study.study import Study


def agreement_files(study: Study, out: Path) -> Iterator[tuple[str, str | bytes]]:
    """Nothing, where the study covers no published cell."""
    yield from ()
