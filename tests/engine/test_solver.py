"""Expected limits are closed forms of the made-up risks."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.engine.solving.solver import Status, find_limits
from riskcore.models.model import Model, Output
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Points

TLS = 5e-9


def answer(risk, grid, safe_end="low", impossible=lambda x: x < -1, step=np.inf, **options):
    def evaluate(points):
        x = points.numbers("x")
        return {"risk": risk(x), "reason": impossible(x)}

    model = Model(
        "made_up",
        "",
        (
            Parameter(
                "x",
                "",
                numbers=options.get("numbers", Range(0, 100)),
                search=Search(safe_end, 0, 30, 1),
            ),
        ),
        (Output("risk", ""),),
        evaluate,
        reasons={"impossible": ""},
        scan_step=lambda points, name: np.full(points.size, step),
    )
    values, widen_to = list(map(float, grid)), options.get("widen_to")
    found = find_limits(model, Points({}, 1), "x", values, TLS, None, widen_to)
    return {name: array[0] for name, array in found.items()}


def solve(*arguments, **options):
    found = answer(*arguments, **options)
    return found["limit"], found["status"], found["reason"]


def window(*arguments, **options):
    found = answer(*arguments, **options)
    assert found["status"] == Status.WINDOW
    assert np.isnan(found["limit"])
    return found["window_from"], found["window_to"]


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
    assert status == Status.WINDOW


def test_an_impossible_point_is_never_safe():
    assert solve(lambda x: 0 * x, range(31), "high", lambda x: x < 6.25) == (6.25, 0, 1)
    assert solve(lambda x: 0 * x, range(31), "high", lambda x: x > 20)[1:] == (Status.WINDOW, 1)
    assert solve(lambda x: 0 * x, range(31), "high", lambda x: x > -1)[1:] == (Status.NEVER_MET, 1)


def test_the_reason_is_dropped_when_risk_binds_first():
    assert solve(lambda x: 1.0 * (x < 8), [0, 30], "high", lambda x: x < 6) == (8, 0, 0)


def test_a_limit_stays_inside_a_range_that_starts_between_thousandths():
    assert solve(lambda x: 1.0 * (x > 1.0006), [1.0005, 2])[0] == 1.0005


@pytest.mark.parametrize("safe_end", ["low", "high"])
@given(st.integers(50, 29_950), st.integers(1, 40), st.sampled_from([2, 7, 31]))
def test_a_narrow_peak_or_dip_between_the_grid_values_is_found(safe_end, centre, half, grid_size):
    def excess(x):  # positive within `half` thousandths of the centre
        return ((half + 0.5) / 1000) ** 2 - (x - centre / 1000) ** 2

    grid = np.linspace(0, 30, grid_size)
    outside = centre + (half + 1) * (-1 if safe_end == "low" else 1)
    peak = solve(lambda x: TLS * np.exp(excess(x) / 10), grid, safe_end, step=2)
    assert peak == (outside / 1000, Status.SOLVED, 0)
    dip = window(lambda x: TLS * np.exp(-excess(x) / 10), grid, safe_end, step=2)
    assert dip == ((centre - half) / 1000, (centre + half) / 1000)


def test_the_models_step_finds_what_no_slope_leads_to():
    def spike(x):
        return 1.0 * ((x > 12.3005) & (x < 12.4)) + 1.0 * (x > 20)

    assert solve(spike, range(31), step=0.09)[0] == 12.3


def test_the_first_window_from_the_safe_end_is_given():
    def two_windows(x):
        return 1.0 - ((x > 2.5005) & (x < 7.5005)) - (x > 20.5005)

    assert window(two_windows, range(31)) == (2.501, 7.5)
    assert window(two_windows, range(31), "high", lambda x: x > 28.2505) == (20.501, 28.25)
    assert window(lambda x: 1.0 * (x < 1.5005), range(31)) == (1.501, 30)


def test_a_usual_range_widens_and_a_chosen_one_does_not():
    def risk(x):
        return TLS * np.exp(61.2344 - x)

    assert solve(risk, range(31), "high")[1] == Status.NEVER_MET
    assert solve(risk, range(31), "high", widen_to=100) == (61.235, Status.SOLVED, 0)
    assert solve(risk, range(31), "high", widen_to=60)[1] == Status.NEVER_MET
    assert solve(risk, range(31), "high", lambda x: x > 61.5, widen_to=100) == (61.235, 0, 0)
    assert solve(lambda x: TLS * x / 0.4567, range(1, 31), widen_to=0.1)[0] == 0.456


def test_a_count_is_solved_for_in_whole_numbers():
    counts = Range(0, 100, whole=True)
    assert solve(lambda x: TLS * x / 7.9, [0, 30], numbers=counts) == (7, Status.SOLVED, 0)


def test_ripples_of_rounding_are_not_chased():
    asked = []

    def risk(x):
        asked.append(x.size)
        return TLS / 2 * (1 + 1e-12 * np.sin(1e7 * x))

    assert solve(risk, range(31), step=1)[1] == Status.MET_THROUGHOUT
    assert sum(asked) == 31
