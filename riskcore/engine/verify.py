"""Recomputing an archived result from the file alone."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from riskcore.engine import netcdf
from riskcore.engine.blocks import Block
from riskcore.engine.computations import limit_work, risk_work
from riskcore.engine.consistency import contradictions
from riskcore.engine.provenance import recorded_sweep
from riskcore.engine.solver import TICKS_PER_UNIT
from riskcore.engine.work import Task, Work
from riskcore.engine.workers import Workers
from riskcore.errors import InputError, within
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import label
from riskcore.study.sweep import read_sweep

# Another processor or library may change the last digits, and so move a limit by one tick.
RELATIVE_TOLERANCE = 1e-6
LIMIT_TOLERANCE = 1.5 / TICKS_PER_UNIT


@dataclass
class Difference:
    """The largest difference in one variable: absolute for limits and flags, else relative."""

    relative: bool
    tolerance: float
    largest: float = 0.0
    where: str = ""


@dataclass
class Verification:
    points_in_file: int
    same_code: bool
    points_checked: int = 0
    differences: dict[str, Difference] = field(default_factory=dict)
    contradictions: list[str] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        within_tolerance = all(d.largest <= d.tolerance for d in self.differences.values())
        return within_tolerance and not self.contradictions


def verify(
    path: Path,
    workers: Workers,
    sample: int | None = None,
    seed: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Verification:
    """Compare every point of a risk.nc or limits.nc, or a random `sample`, with a fresh one."""
    try:
        with netcdf.open_result(path) as dataset, within(path):
            return _verify(dataset, workers, sample, np.random.default_rng(seed), progress)
    except OSError as error:
        raise InputError(f"cannot read {path} as NetCDF: {error.strerror or error}") from None
    except RuntimeError as error:
        if not str(error).startswith("NetCDF"):
            raise
        raise InputError(f"{path} is damaged: {error}") from None


def _verify(
    dataset: netCDF4.Dataset,
    workers: Workers,
    sample: int | None,
    random: np.random.Generator,
    progress: Callable[[int, int], None],
) -> Verification:
    parts = _parts(dataset)
    same_code = dataset.__dict__.get("code_fingerprint") == parts[0][0].code.fingerprint
    outcome = Verification(sum(work.size for work, _ in parts), same_code)
    found = [name for part in parts for name in contradictions(dataset, *part, same_code)]
    outcome.contradictions = list(dict.fromkeys(found))
    if found:
        return outcome

    counts = [min(sample or work.size, work.size) for work, _ in parts]
    for (work, names), count in zip(parts, counts, strict=True):
        present = {name: alias for name, alias in names.items() if alias in dataset.variables}
        for name, stored_name in present.items():
            relative = name != "limit" and work.dtypes[name] != "i1"
            tolerance = RELATIVE_TOLERANCE if relative else LIMIT_TOLERANCE
            outcome.differences[stored_name] = Difference(relative, tolerance)
        workers.expect(count * work.seconds_per_point)
        for (block, flat), fresh in workers.run(work.code, _tasks(work, count, random)):
            for name, stored_name in present.items():
                difference = outcome.differences[stored_name]
                stored = netcdf.read_block(dataset, stored_name, block, work.dims).ravel()[flat]
                gaps = _gaps(stored, fresh[name], difference.relative)
                if gaps.max() > difference.largest:
                    row = Points.of_grid(block.axes, flat).row(int(gaps.argmax()))
                    difference.largest = float(gaps.max())
                    difference.where = ", ".join(f"{dim}={label(row[dim])}" for dim in work.dims)
            outcome.points_checked += flat.size
            progress(outcome.points_checked, sum(counts))
    return outcome


def _parts(dataset: netCDF4.Dataset) -> list[tuple[Work, dict[str, str]]]:
    """Each computation in the file, with the names of its variables there."""
    attributes = dataset.__dict__
    sweep = recorded_sweep(attributes)
    work = limit_work(sweep) if sweep.solve else risk_work(sweep)
    parts = [(work, {name: name for name in work.dtypes})]
    if not sweep.solve and "limit" in dataset.variables:  # saved from riskcore.sweep
        solving = sweep.grid_definition() | {"solve": attributes.get("solve", "")}
        work = limit_work(read_sweep(sweep.name, solving, attributes.get("tls")))
        parts.append((work, netcdf.LIMITS_BESIDE_RISK))
    return parts


def _tasks(
    work: Work, total: int, random: np.random.Generator
) -> Iterator[tuple[tuple[Block, Indices], Task]]:
    counts = random.multivariate_hypergeometric([block.size for block in work.blocks()], total)
    for block, count in zip(work.blocks(), counts, strict=True):
        if count:
            flat = np.sort(random.choice(block.size, count, replace=False))
            yield (block, flat), work.task(block, flat)


def _gaps(stored: Any, fresh: Any, relative: bool) -> Floats:
    """Infinite where only one side is missing."""
    stored, fresh = stored.astype(float), fresh.astype(float)
    with np.errstate(invalid="ignore"):
        gaps = np.abs(stored - fresh)
        if relative:  # the floor keeps underflow from counting as a difference
            gaps /= np.maximum(np.maximum(np.abs(stored), np.abs(fresh)), 1e-300)
    both_missing = np.isnan(stored) & np.isnan(fresh)
    return np.where(both_missing, 0.0, np.nan_to_num(gaps, nan=np.inf))
