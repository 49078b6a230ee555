"""What a worker runs. A task carries all its inputs, so workers need no shared files."""

from riskcore.engine.code import Code
from riskcore.engine.solving.solver import find_limits
from riskcore.engine.solving.uncertainty import Sampling, analyse
from riskcore.models.evaluation import evaluate
from riskcore.models.model import Arrays, Axes
from riskcore.models.points import Indices, Points


def compute_risk(code: Code, axes: Axes, flat: Indices) -> Arrays:
    """The model's outputs at the points of `axes` numbered `flat`."""
    with code.loaded() as model:
        return evaluate(model, Points.of_grid(axes, flat))


def compute_limits(
    code: Code,
    axes: Axes,
    flat: Indices,
    along: Axes,
    widen_to: float | None,
    on_grid: Arrays | None,
) -> Arrays:
    """Limits along the one axis in `along`, for the points of `axes` numbered `flat`."""
    ((name, grid),) = along.items()
    rows = Points.of_grid(axes, flat)
    with code.loaded() as model:
        tls = rows.numbers("tls")
        return find_limits(model, rows.without("tls"), name, grid, tls, on_grid, widen_to)


def compute_uncertainty(code: Code, axes: Axes, flat: Indices, sampling: Sampling) -> Arrays:
    rows = Points.of_grid(axes, flat)
    with code.loaded() as model:
        return analyse(model, rows.without("tls"), rows.numbers("tls"), sampling)
