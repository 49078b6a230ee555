"""Solving the circular's models: each safe end, and risk that turns between a grid's values."""

import numpy as np
import pytest

import riskcore
from riskcore.models.registry import get_model
from tests.models.calls import on_grid
from tests.models.circular343.asking import at_once
from tests.models.circular343.turning import solve_under_peaks

pytestmark = pytest.mark.filterwarnings("ignore::riskcore.CautionWarning")

SPEEDS = {"rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75, "interval_min": 12}
USUAL = {
    "longitudinal": SPEEDS | {"separation_nm": 30},
    "reciprocal": SPEEDS | {"separation_nm": 20},
    "time_based": SPEEDS | {"separation_min": 3.5},
}
SHARP = {"rnp_nm": 0.05, "speed_scale_kt": 5.5, "speed_limit_kt": 75, "tau_model": at_once(4)}
ONE_MILE = {"edges_nm": [0, 1], "weights": [1]}
TWO_CLUMPS = {"edges_nm": [0, 0.2, 2, 2.2], "weights": [0.4, 0, 0.6]}


def without(name, given):
    return {key: value for key, value in given.items() if key != name}


@pytest.mark.parametrize("name, limit", [("speed_scale_kt", 5.047), ("pairs_per_hour", 1.259)])
def test_check_values_of_a_separate_prototype(name, limit):
    given = without(name, USUAL["longitudinal"])
    assert riskcore.limit("longitudinal", name, **given).value == limit


@pytest.mark.parametrize(
    "model, name", [(m, p.name) for m in USUAL for p in get_model(m).parameters if p.search]
)
def test_the_safe_end_has_the_least_risk(model, name):
    search = get_model(model).parameter(name).search
    ends = [search.low, search.high][:: 1 if search.safe_end == "low" else -1]
    safe, unsafe = on_grid(model, **USUAL[model] | {name: ends})["risk"]
    assert safe < unsafe


def test_binned_speeds_with_a_narrow_histogram_fail_above_the_first_crossing():
    given = {"rnp_nm": 0.1, "speed_scale_kt": 5.5, "speed_limit_kt": 50, "angle_deg": 45}
    given |= {"interval_min": 10, "speed_bin_kt": 10, "separation_law": ONE_MILE}
    limit = riskcore.limit("longitudinal", "separation_nm", **given)
    assert limit.value == pytest.approx(18.56, abs=0.005)


@pytest.mark.parametrize(
    "name, ends, given",
    [
        pytest.param(
            "interval_min",
            (26.5, 29.5),
            {"separation_nm": 30, "angle_deg": 90, "speed_bin_kt": 5},
            id="a slow bin misses the intersection",
        ),
        pytest.param(
            "interval_min",
            (20, 26),
            {"separation_nm": 39.4, "angle_deg": 5, "speed_bin_kt": 5, "tau_model": at_once(2)},
            id="sharp rises within a gentle drop",
        ),
        pytest.param(
            "interval_min",
            (5, 12),
            {"separation_nm": 10, "angle_deg": 45, "speed_bin_kt": 20, "separation_law": ONE_MILE},
            id="bins sweep past a narrow histogram",
        ),
        pytest.param(
            "interval_min",
            (5, 9),
            {"separation_nm": 10, "angle_deg": 45, "separation_law": TWO_CLUMPS}
            | {"overtake_speed_kt": 100, "speed_scale_kt": 0.5},
            id="overtaking sweeps past two clumps",
        ),
        pytest.param(
            "interval_min",
            (2, 20),
            {"separation_nm": 10, "speed_bin_kt": 5, "separation_law": TWO_CLUMPS}
            | {"pairs_per_hour": "1/T"},
            id="one pair per report",
        ),
        pytest.param(
            "interval_min",
            (2, 5),
            {"separation_nm": 5.05, "angle_deg": 5, "speed_bin_kt": 20, "tau_model": at_once(2)}
            | {"overtake_speed_kt": 70, "pairs_per_hour": "1/T"},
            id="a staircase over T",
        ),
        pytest.param(
            "separation_nm",
            (5, 15),
            {"interval_min": 10, "angle_deg": 45, "speed_bin_kt": 20, "separation_law": TWO_CLUMPS},
            id="separation",
        ),
        pytest.param(
            "overtake_speed_kt",
            (0, 40),
            {"separation_nm": 15, "interval_min": 20, "angle_deg": 90}
            | {"speed_bin_kt": 10, "separation_law": ONE_MILE},
            id="overtaking speed",
        ),
        pytest.param(
            "offset_nm",
            (0, 5),
            {"separation_nm": 17.29, "interval_min": 15.475, "angle_deg": 5, "onp": 0.3}
            | {"speed_scale_kt": 12, "speed_bin_kt": 20, "separation_law": TWO_CLUMPS},
            id="a ripple along the offset",
        ),
        pytest.param(
            "separation_span_nm",
            (1, 20),
            {"separation_nm": 17, "interval_min": 11.28, "angle_deg": 90, "offset_nm": 8}
            | {"speed_limit_kt": 25, "speed_bin_kt": 5, "tau_model": at_once(2)},
            id="a span that becomes narrow",
        ),
        pytest.param(
            "rnp_nm",
            (0.05, 1),
            {"separation_nm": 20, "interval_min": 14, "offset_nm": 0.08},
            id="a peak between two rungs of the ladder",
        ),
    ],
)
def test_no_limit_passes_over_a_peak(name, ends, given):
    peaks, missed = solve_under_peaks("longitudinal", name, SHARP | given, 300, ends)
    assert peaks > 0
    assert missed == []


@pytest.mark.parametrize("seed", range(12))
def test_on_the_same_track_what_is_called_monotone_has_no_peak(seed):
    rng = np.random.default_rng(seed)
    name = ["interval_min", "separation_nm", "separation_span_nm", "offset_nm"][seed % 4]
    given = {
        "separation_nm": rng.uniform(2, 20),
        "rnp_nm": 10 ** rng.uniform(-1.3, 0),
        "speed_scale_kt": rng.uniform(2, 12),
        "speed_limit_kt": rng.uniform(25, 100),
        "interval_min": rng.uniform(10, 30),
        "speed_bin_kt": ["none", 5, 20][seed % 3],
        "separation_law": "uniform" if "span" in name else TWO_CLUMPS,
    }
    assert solve_under_peaks("longitudinal", name, given, 100) == (0, [])
