"""Expected limits are closed forms of the made-up risks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.engine.solver import Status, find_limits
from riskcore.models.model import Model, Output
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Points

TLS = 5e-9


def solve(risk, grid, safe_end="low", impossible=lambda x: x < -1):
    def evaluate(points):
        x = points.numbers("x")
        return {"risk": risk(x), "reason": impossible(x)}

    model = Model(
        "made_up",
        "",
        (Parameter("x", "", numbers=Range(0, 100), search=Search(safe_end, 0, 30, 1)),),
        (Output("risk", ""),),
        evaluate,
        reasons={"impossible": ""},
    )
    answer = find_limits(model, Points({}, 1), "x", list(map(float, grid)), TLS)
    return answer["limit"][0], answer["status"][0], answer["reason"][0]


@given(st.integers(100, 29_000), st.floats(0.5, 8), st.sampled_from([2, 3, 8, 31, 301]))
def test_the_limit_is_the_last_safe_thousandth_on_any_grid(thousandths, power, grid_size):
    root = (thousandths + 0.4) / 1000
    grid = np.linspace(0, 30, grid_size)
    assert solve(lambda x: TLS * (x / root) ** power, grid) == (thousandths / 1000, 0, 0)
    falling = solve(lambda x: TLS * np.exp(power * (root - x)), grid, "high")
    assert falling == ((thousandths + 1) / 1000, 0, 0)


def test_a_step_in_risk_is_found():
    assert solve(lambda x: np.where(x > 7.7775, 1.0, 0.0), [0, 30])[0] == 7.777


def test_risk_equal_to_the_target_meets_it():
    assert solve(lambda x: np.where(x > 10, 1.0, TLS), range(31))[0] == 10


@pytest.mark.parametrize(("safe_end", "end"), [("low", 30), ("high", 0)])
def test_met_throughout_gives_the_far_end(safe_end, end):
    assert solve(lambda x: 0 * x, range(31), safe_end) == (end, Status.MET_THROUGHOUT, 0)


def test_only_the_stretch_from_the_safe_end_counts():
    assert solve(lambda x: 1.0 * ((x > 5.5) & (x < 9)), range(31))[0] == 5.5
    limit, status, _ = solve(lambda x: 1.0 * (x < 2), range(31))
    assert np.isnan(limit)
    assert status == Status.NEVER_MET


def test_an_impossible_point_is_never_safe():
    assert solve(lambda x: 0 * x, range(31), "high", lambda x: x < 6.25) == (6.25, 0, 1)
    assert solve(lambda x: 0 * x, range(31), "high", lambda x: x > 20)[1:] == (Status.NEVER_MET, 1)


def test_the_reason_is_dropped_when_risk_binds_first():
    assert solve(lambda x: 1.0 * (x < 8), [0, 30], "high", lambda x: x < 6) == (8, 0, 0)


def test_a_limit_stays_inside_a_range_that_starts_between_thousandths():
    assert solve(lambda x: 1.0 * (x > 1.0006), [1.0005, 2])[0] == 1.0005
