"""Reading the answers to a family's queries from a sweep's result files."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import netCDF4
import numpy as np

from riskcore.engine.archive import LIMITS_FILE, RISK_FILE
from riskcore.engine.results.netcdf import open_result
from riskcore.engine.solving.solver import Status
from riskcore.published.family import Family
from riskcore.published.wanted import Place, Queries, locate
from riskcore.study.sweep import Sweep

_SOLVED_FOR = "interval_min"


@dataclass(frozen=True)
class Answer:
    """`value` is NaN where the model refuses the point, and `refusal` then says why.

    An interval is at most the family's ceiling. It is 0 where the shortest ones fail the target,
    even if a window of longer ones meets it: a printed maximum allows every shorter interval.
    """

    sweep: Sweep
    value: float
    refusal: str = ""


def look_up(family: Family, queries: Queries, sweep: Sweep, folder: Path) -> dict[int, Answer]:
    """The answers that the sweep holds, by the number of their query."""
    if family.ceiling_min is None:
        return dict(_outputs(queries, sweep, folder))
    (target,) = family.targets
    if sweep.solve != _SOLVED_FOR or target not in sweep.targets:
        return {}
    return _intervals(queries, sweep, folder, family.ceiling_min, target)


def _outputs(queries: Queries, sweep: Sweep, folder: Path) -> Iterator[tuple[int, Answer]]:
    by_output = defaultdict(list)
    for number, place in locate(sweep, queries, skip=None):
        by_output[queries[number].output].append((number, place))
    refusals = ["", *sweep.model.reasons]
    for output, found in by_output.items():
        places = [place for _, place in found]
        with open_result(folder / RISK_FILE) as dataset:
            values = _read(dataset[output], places)
            codes = _read(dataset["reason"], places) if sweep.model.reasons else [0] * len(found)
        for (number, _), value, code in zip(found, values, codes, strict=True):
            yield number, Answer(sweep, value, refusals[int(code)])


def _intervals(
    queries: Queries, sweep: Sweep, folder: Path, ceiling_min: float, target: float
) -> dict[int, Answer]:
    found = list(locate(sweep, queries, skip=_SOLVED_FOR))
    if not found:
        return {}
    on_tls_axis = (sweep.targets.index(target),) if sweep.tls_is_axis else ()
    places = [place + on_tls_axis for _, place in found]
    with open_result(folder / LIMITS_FILE) as dataset:
        limits, statuses = (_read(dataset[name], places) for name in ("limit", "status"))
    starts_at_zero = sweep.searched[0] == 0

    # A range that stops short of the limit gives only a bound on it. A lower bound still
    # loses to any shorter interval of its band; otherwise the cell is not covered.
    lowest: dict[int, tuple[float, bool]] = {}
    for (number, _), limit, status in zip(found, limits, statuses, strict=True):
        if status in (Status.NEVER_MET, Status.WINDOW):
            entry = (0.0, not starts_at_zero)
        else:
            cut_short = status == Status.MET_THROUGHOUT and limit < ceiling_min
            entry = (min(limit, ceiling_min), cut_short)
        lowest[number] = min(entry, lowest.get(number, entry))
    return {
        number: Answer(sweep, value) for number, (value, unknown) in lowest.items() if not unknown
    }


def _read(variable: netCDF4.Variable, places: Sequence[Place]) -> list[float]:
    """The values at some places, read one chunk at a time so that memory stays bounded."""
    if not variable.dimensions:
        return [float(variable[...])] * len(places)
    index = np.array(places)
    lengths = np.array(variable.chunking())
    chunks, chunk_of = np.unique(index // lengths, axis=0, return_inverse=True)
    values = np.full(len(places), math.nan)
    for number, corner in enumerate(chunks * lengths):
        inside = chunk_of == number
        block = variable[tuple(map(slice, corner, corner + lengths))]
        values[inside] = block[tuple((index[inside] - corner).T)]
    return values.tolist()
