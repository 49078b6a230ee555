"""The figures that every sweep gets from its own axes."""

from riskcore.study.layout import FigureLayout
from riskcore.study.sweep import Sweep
from riskcore.study.view import LIMIT

_MAX_RISK_FIGURES = 3
# The circular plots risk against these, as well as against what can be solved for.
_ALSO_PLOTTED = ("onp", "angle_deg")
_SHORTEST_CURVE = 3


def automatic_figures(sweep: Sweep) -> dict[str, FigureLayout]:
    """By file name. The dot keeps these names apart from those that a study may declare."""
    counts = {
        name: sum(isinstance(value, float) for value in sweep.values[name])
        for name in sweep.dims
        if len(sweep.values[name]) > 1
    }
    solvable = [name for name in counts if sweep.model.parameter(name).search]
    longest_first = sorted(counts, key=lambda name: -counts[name])
    usual = [
        name
        for name in dict.fromkeys([sweep.solve, *_ALSO_PLOTTED, *solvable])
        if name is not None and counts.get(name, 0) >= _SHORTEST_CURVE
    ]
    plots = [("risk", x) for x in usual[:_MAX_RISK_FIGURES] or longest_first[:1]]
    if sweep.solve:
        others = [name for name in (*solvable, *longest_first) if name != sweep.solve]
        plots = [(LIMIT, x) for x in others[:1]] + plots
    return {
        f"{sweep.name}.{quantity}-by-{x}": FigureLayout(sweep=sweep.name, quantity=quantity, x=x)
        for quantity, x in plots
    }
