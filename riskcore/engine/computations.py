"""The computations on a sweep, each as work for the engine: risk, limits and uncertainty."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from riskcore.engine.blocks import MAX_BLOCK_POINTS, Block
from riskcore.engine.code import Code
from riskcore.engine.results.layout import layout_of
from riskcore.engine.results.variables import Kind, variables_of
from riskcore.engine.solving.solver import scan_samples
from riskcore.engine.solving.uncertainty import Sampling
from riskcore.engine.tasks import compute_limits, compute_risk, compute_uncertainty
from riskcore.engine.work import Task, Work
from riskcore.fingerprint import digest
from riskcore.models.model import Arrays, Axes
from riskcore.models.points import Indices, Points
from riskcore.study.sweep import Sweep

# A solver's trials share less work than the points of a grid, so they count as this many.
_GRID_POINTS_PER_LIMIT = 15
_ROWS_TO_ESTIMATE_FROM = 64


def risk_work(sweep: Sweep) -> Work:
    code = Code.of(sweep.model)
    return Work(
        kind="risk",
        sweep=sweep,
        code=code,
        key=code.key,
        axes=sweep.values,
        dims=sweep.dims,
        dtypes=_dtypes("risk", sweep) | {"reason": "i1"},
        seconds_per_point=sweep.model.seconds_per_point(sweep.model_axes),
        max_block_points=MAX_BLOCK_POINTS,
        task=lambda block, flat: partial(compute_risk, code, block.axes, flat),
    )


def limit_work(sweep: Sweep, read_grid: Callable[[Block, Indices], Arrays] | None = None) -> Work:
    """`read_grid` supplies the risk along the solved axis; without it, tasks compute that too."""
    assert sweep.solve is not None
    code = Code.of(sweep.model, solving=True)
    along = {sweep.solve: sweep.values[sweep.solve]}
    grid_size = len(along[sweep.solve])
    points_per_limit = _points_per_limit(sweep) + (0 if read_grid else grid_size)

    def task(block: Block, flat: Indices) -> Task:
        on_grid = read_grid(block, flat) if read_grid else None
        return partial(compute_limits, code, block.axes, flat, along, sweep.widen_to, on_grid)

    return Work(
        kind="limits",
        sweep=sweep,
        code=code,
        key=digest(code.key, along, sweep.widen_to),
        axes=_rows(sweep),
        dims=sweep.limit_dims,
        dtypes=_dtypes("limits", sweep) | {"reason": "i1"},
        seconds_per_point=sweep.model.seconds_per_point(sweep.model_axes) * points_per_limit,
        max_block_points=MAX_BLOCK_POINTS // grid_size,
        task=task,
    )


def uncertainty_work(sweep: Sweep) -> Work:
    """One point is the whole analysis of one limit, or of one risk where nothing is solved."""
    uncertain = sweep.uncertain
    assert uncertain is not None
    code = Code.of(sweep.model, solving=True)
    grid = sweep.values[sweep.solve] if sweep.solve else ()
    laws = uncertain.distributions
    sampling = Sampling(laws, uncertain.samples, uncertain.seed, sweep.solve, grid, sweep.widen_to)
    layout = layout_of("uncertainty", sweep)
    # A sample shares work only with itself, along the solved axis.
    alone = {name: values[:1] for name, values in sweep.model_axes.items()}
    points_per_sample = len(laws) + 2 + (_points_per_limit(sweep) if sweep.solve else 1)
    return Work(
        kind="uncertainty",
        sweep=sweep,
        code=code,
        key=digest(code.key, uncertain.definition(), sweep.solve, grid, sweep.widen_to),
        axes=_rows(sweep),
        dims=sweep.limit_dims,
        dtypes={
            name: f"{layout.shape(v.own_dims)}{v.dtype}" if v.own_dims else v.dtype
            for name, v in layout.variables.items()
        },
        seconds_per_point=uncertain.samples * points_per_sample * _dearest(sweep, alone),
        max_block_points=max(1, MAX_BLOCK_POINTS // (10 * (len(grid) + 1))),
        task=lambda block, flat: partial(compute_uncertainty, code, block.axes, flat, sampling),
    )


def rows_along_solved_axis(
    risk_variables: Mapping[str, Any], sweep: Sweep, block: Block, flat: Indices
) -> Arrays:
    """Risk and reason along the solved axis, for the rows of a block of limits numbered `flat`."""
    position, region = sweep.dims.index(str(sweep.solve)), block.region(sweep.dims)
    row = flat // len(block.axes["tls"])  # the last axis, on which risk does not depend

    def along(name: str) -> Any:
        array = np.moveaxis(np.asarray(risk_variables[name][region]), position, -1)
        return array.reshape(-1, array.shape[-1])[row]

    risk = along("risk")
    reason = along("reason") if sweep.model.reasons else np.zeros(risk.shape, np.int8)
    return {"risk": risk, "reason": reason}


def _dtypes(kind: Kind, sweep: Sweep) -> dict[str, str]:
    return {name: variable.dtype for name, variable in variables_of(kind, sweep).items()}


def _rows(sweep: Sweep) -> Axes:
    others = {name: values for name, values in sweep.values.items() if name != sweep.solve}
    return others | {"tls": sweep.targets}


def _dearest(sweep: Sweep, alone: Axes) -> float:
    """Seconds for a point that shares no work: the grid's first, unless its others cost more."""
    return max(map(sweep.model.seconds_per_point, (alone, sweep.model_axes)))


def _points_per_limit(sweep: Sweep) -> float:
    """The solver's trials, and its scan between the grid's values as a few rows show it."""
    axes, name = _rows(sweep), str(sweep.solve)
    size = math.prod(map(len, axes.values()))
    flat = np.random.default_rng(0).integers(size, size=_ROWS_TO_ESTIMATE_FROM)
    added = scan_samples(
        sweep.model, Points.of_grid(axes, flat), name, np.array(sweep.values[name])
    )
    return _GRID_POINTS_PER_LIMIT + float(added.mean())
