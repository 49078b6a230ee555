import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.models.parameter import Parameter, Range
from riskcore.reporting.numbers import (
    limit_text,
    number_text,
    risk_text,
    sensible_text,
    window_text,
)

INTERVAL = Parameter("interval_min", "", numbers=Range(0, 60))
SCALE = Parameter("speed_scale_kt", "", numbers=Range(0, 1000))
COUNT = Parameter("tracks", "", numbers=Range(0, 9, whole=True))


def test_every_limit_rounds_to_the_safe_tenth():
    """Against integer arithmetic on the solver's thousandths."""
    for ticks in range(30_001):
        down, up = ticks // 100, -(-ticks // 100)
        assert limit_text(ticks / 1000, INTERVAL, True, 0) == f"{down // 10}.{down % 10}"
        assert limit_text(ticks / 1000, INTERVAL, False, 30) == f"{up // 10}.{up % 10}"


def test_a_limit_is_not_rounded_out_of_the_range_searched():
    assert limit_text(0.27, INTERVAL, True, 0.25) == "0.27"
    assert limit_text(8.22, INTERVAL, False, 8.25) == "8.22"


@pytest.mark.parametrize(
    ("risk", "tls", "text"),
    [
        (3.934e-9, 5e-9, "3.93e-9"),
        (5e-9, 5e-9, "5.00e-9"),
        (5.004e-9, 5e-9, "5.004e-9"),
        (4.566e-9, 4.567e-9, "4.566e-9"),
        (1.2e-250, 5e-9, "1.20e-250"),
        (0.0, 5e-9, "0"),
    ],
)
def test_risk_text(risk, tls, text):
    assert risk_text(risk, tls, 3) == text


@given(tls=st.floats(1e-12, 1e-3), excess=st.floats(-1e-2, 1e-2))
def test_a_printed_risk_is_on_its_true_side_of_the_tls(tls, excess):
    for risk in (tls * (1 + excess), math.nextafter(tls, 1)):
        printed = float(risk_text(risk, tls, 3))
        assert (printed > tls) == (risk > tls)
        assert printed == pytest.approx(risk, rel=5e-3, abs=0)


def test_other_quantities_are_decimal_where_that_is_short():
    texts = [number_text(x, 4) for x in (0.0, 0.05, 200.0, 3.74159, 1.2e-8)]
    assert texts == ["0", "0.05", "200", "3.742", "1.200e-8"]


@pytest.mark.parametrize(
    ("limit", "down", "up"),
    [(5.047, "5.04", "5.05"), (123.456, "123", "124"), (0.012, "0.012", "0.012"), (0.0, "0", "0")],
)
def test_other_limits_have_three_digits(limit, down, up):
    assert (limit_text(limit, SCALE, True, 0), limit_text(limit, SCALE, False, 1000)) == (down, up)


def test_a_count_has_no_decimals():
    assert limit_text(2.0, COUNT, True, 0) == "2"


@given(st.integers(0, 60_000), st.integers(0, 400), st.sampled_from([INTERVAL, SCALE]))
def test_a_printed_window_lies_within_the_true_one(start_ticks, width_ticks, parameter):
    low, high = start_ticks / 1000, (start_ticks + width_ticks) / 1000
    start, end = map(float, window_text(low, high, parameter).split(" to "))
    assert low <= start <= end <= high
    assert start - low < 0.1 and high - end < 0.1


def test_only_a_calculated_input_is_cut_short():
    texts = [sensible_text(x) for x in (1.7071067811865475, 0.038153, 5e-9)]
    assert texts == ["≈1.707", "0.038153", "5e-9"]
