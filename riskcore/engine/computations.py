"""The computations on a sweep, risk and limits, each as work for the engine."""

from collections.abc import Callable
from functools import partial

from riskcore.engine.blocks import MAX_BLOCK_POINTS, Block
from riskcore.engine.code import Code
from riskcore.engine.tasks import compute_limits, compute_risk
from riskcore.engine.work import Task, Work
from riskcore.fingerprint import digest
from riskcore.models.model import Arrays
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

# A solver's trials share less work than the points of a grid, so they count as this many.
_GRID_POINTS_PER_LIMIT = 15


def risk_work(sweep: Sweep) -> Work:
    code = Code.of(sweep.model)
    return Work(
        sweep=sweep,
        code=code,
        key=code.fingerprint,
        axes=sweep.values,
        dims=sweep.dims,
        dtypes={output.name: "<f8" for output in sweep.model.outputs} | {"reason": "i1"},
        seconds_per_point=sweep.model.seconds_per_point(sweep.values),
        max_block_points=MAX_BLOCK_POINTS,
        task=lambda block, flat: partial(compute_risk, code, block.axes, flat),
    )


def limit_work(sweep: Sweep, read_grid: Callable[[Block, Indices], Arrays] | None = None) -> Work:
    """`read_grid` supplies the risk along the solved axis; without it, tasks compute that too."""
    assert sweep.solve is not None
    code = Code.of(sweep.model, solving=True)
    along = {sweep.solve: sweep.values[sweep.solve]}
    grid_size = len(along[sweep.solve])
    points_per_limit = _GRID_POINTS_PER_LIMIT + (0 if read_grid else grid_size)

    def task(block: Block, flat: Indices) -> Task:
        on_grid = read_grid(block, flat) if read_grid else None
        return partial(compute_limits, code, block.axes, flat, along, sweep.tls, on_grid)

    return Work(
        sweep=sweep,
        code=code,
        key=digest(code.fingerprint, along, sweep.tls),
        axes={name: values for name, values in sweep.values.items() if name != sweep.solve},
        dims=sweep.limit_dims,
        dtypes={"limit": "<f8", "status": "i1", "reason": "i1"},
        seconds_per_point=sweep.model.seconds_per_point(sweep.values) * points_per_limit,
        max_block_points=MAX_BLOCK_POINTS // grid_size,
        task=task,
    )
