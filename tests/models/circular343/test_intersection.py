import numpy as np
import pytest

from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct import direct_risk

WINDOW_MIN = 18


@pytest.mark.parametrize(
    "case",
    [
        {"angle_deg": 5, "onp": 2},
        {"angle_deg": 1, "onp": 0.05},
        {"angle_deg": 90, "onp": 0.05},
        {"angle_deg": 30, "onp": 1, "offset_nm": 2},
        {"angle_deg": 45, "onp": 0.05, "speed_bin_kt": 5},
    ],
    ids=str,
)
def test_the_worst_place_is_the_largest_of_a_scan(case):
    """Trading T against τ moves the published intersection while the window stays."""
    scan = [
        risk(interval_min=interval, tau_model=[at_once(WINDOW_MIN - interval)], **case)[0]
        for interval in np.append(np.arange(12), np.linspace(12, WINDOW_MIN, 121)).tolist()
    ]
    worst = risk(intersection="worst", tau_model=at_once(WINDOW_MIN - 14), **case)
    assert 0.999 < worst / max(scan) < 1.02


def test_the_worst_place_may_lie_behind_the_first_aircraft():
    case = {"angle_deg": 90, "onp": 4, "interval_min": 2, "tau_model": at_once(1)}
    case |= {"speed_scale_kt": 1, "speed_limit_kt": 5, "speed_bin_kt": 5, "speed_kt": 100}
    distances = np.arange(-22.0, 6)
    scan = [direct_risk(**USUAL | case, ahead_nm=distance) for distance in distances]
    assert distances[np.argmax(scan)] < 0
    assert 0.999 < risk(intersection="worst", **case) / max(scan) < 1.02


def test_of_two_peaks_between_speed_bins_the_higher_is_found():
    case = {"separation_nm": 10, "onp": 0.3, "speed_scale_kt": 2.5, "offset_nm": 1}
    case |= {"angle_deg": 89.9, "speed_bin_kt": 10}
    scan = [
        risk(interval_min=17 - tau, tau_model=at_once(tau), **case)
        for tau in np.linspace(0, 1.5, 61).tolist()
    ]
    assert risk(intersection="worst", interval_min=13, tau_model=at_once(4), **case) > 0.999 * max(
        scan
    )


def test_each_intervention_time_has_its_own_worst_place():
    case = {"angle_deg": 20, "onp": 2, "intersection": "worst"}
    each = risk(tau_model=[at_once(4), at_once(7)], **case)
    assert risk(tau_model="mod5", **case) / (each @ [0.95, 0.05]) == pytest.approx(1, abs=1e-12)


def test_the_same_track_has_no_intersection():
    assert risk(intersection="worst") == risk()
