"""Short ways to question a lateral model."""

from riskcore.models.registry import get_model
from tests.models.calls import on_grid


def reasons(model_name, **given):
    """The flag of each point, None where it is possible."""
    words = [None, *get_model(model_name).reasons]
    return [words[code] for code in on_grid(model_name, **given)["reason"].flat]
