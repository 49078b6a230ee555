"""Expected values are check values from an independent implementation of Circular 343."""

import numpy as np
import pytest

import riskcore

AIRSPACE = {"rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75}
TOO_CLOSE = {
    "method": "as_published",
    "radar": True,
    "own_rnp": 2,
    "other_rnp": 2,
    "spacing_nm": 5,
    "opposite_direction_tracks": 1,
}


def test_risk_at_a_point_and_over_arrays():
    point = riskcore.risk("longitudinal", separation_nm=30, interval_min=12, **AIRSPACE)
    assert point == pytest.approx(1.58828e-8, rel=1e-5)
    table = riskcore.risk(
        "longitudinal",
        separation_nm=np.array([[20], [30]]),
        interval_min=range(10, 13),
        offset_nm=["random", 0.5, 0],
        **AIRSPACE,
    )
    assert table.shape == (2, 3)
    assert table[1, 2] == point


def test_a_limit_is_safe_and_tight():
    limit = riskcore.limit("longitudinal", "interval_min", separation_nm=30, **AIRSPACE)
    assert (limit.status, round(limit.value, 2)) == ("solved", 10.21)
    intervals = [limit.value, limit.value + 0.001]
    at, beyond = riskcore.risk("longitudinal", separation_nm=30, interval_min=intervals, **AIRSPACE)
    assert at <= 5e-9 < beyond
    inverse = riskcore.limit("longitudinal", "separation_nm", interval_min=limit.value, **AIRSPACE)
    assert inverse.value == pytest.approx(30, abs=0.003)


def test_a_sweep_is_a_labelled_dataset():
    result = riskcore.sweep(
        "longitudinal", separation_nm=(10, 30), solve="interval_min", **AIRSPACE
    )
    assert result.risk.dims == ("separation_nm", "interval_min")
    assert result.status.values.tolist() == [1, 0]
    assert result.limit.sel(separation_nm=30) == pytest.approx(10.21, abs=0.006)


def test_impossible_geometry_is_refused_at_a_point_and_missing_in_an_array():
    with pytest.raises(riskcore.InputError, match="6 NM"):
        riskcore.risk("parallel_routes", separation_nm=5, **TOO_CLOSE)
    risks = riskcore.risk("parallel_routes", separation_nm=[5, 8], **TOO_CLOSE)
    assert np.isnan(risks).tolist() == [True, False]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"separation_nm": [20, 30], "interval_min": [1, 2, 3]}, "do not broadcast"),
        ({"separation_nm": [20, np.nan], "interval_min": 1}, "not a finite number"),
        ({"separation_nm": [], "interval_min": 1}, "empty"),
        ({"separation": 20, "interval_min": 1}, "did you mean 'separation_nm'"),
    ],
)
def test_bad_arguments_are_refused(given, message):
    with pytest.raises(riskcore.InputError, match=message):
        riskcore.risk("longitudinal", **given, **AIRSPACE)


def test_only_the_usual_range_is_cut_back_to_possible_geometry():
    sharp_turn = {
        "radar": "yes",
        "changeover_nm": 30,
        "same_direction_tracks": 1,
        "turn_angle_deg": 70,
        "turns_per_hour": 2,
    }

    def limit(**separation):
        return riskcore.limit("vor_routes", "separation_nm", **sharp_turn, **separation)

    assert limit().status == "solved"
    assert limit() == limit(separation_nm=[6, 20])
    with pytest.raises(riskcore.InputError, match="safe end"):
        limit(separation_nm=[6, 40])
