"""Calling a model directly, without the engine."""

from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.points import Points
from riskcore.models.registry import get_model


def on_grid(model_name, **given):
    """Every output over a full factorial. Lists are axes, in the model's order of parameters."""
    model = get_model(model_name)
    given = with_defaults(model, given)
    axes = {
        name: [model.parameter(name).read(v) for v in (raw if isinstance(raw, list) else [raw])]
        for name, raw in given.items()
    }
    model.check(axes)
    shape = [len(raw) for raw in given.values() if isinstance(raw, list)]
    return {name: a.reshape(shape) for name, a in evaluate(model, Points.of_grid(axes)).items()}
