"""Short ways to question a lateral model."""

import pytest

from riskcore.models.registry import get_model
from tests.models.calls import on_grid


def reasons(model_name, **given):
    """The flag of each point, None where it is possible."""
    words = [None, *get_model(model_name).reasons]
    return [words[code] for code in on_grid(model_name, **given)["reason"].flat]


def close(expected, rel=1e-7):
    """Relative down to the end of floating point, where pytest's default would pass anything."""
    return pytest.approx(expected, rel=rel, abs=1e-290)
