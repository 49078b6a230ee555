import numpy as np
import pytest

import riskcore
from riskcore.errors import InputError
from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct import direct_risk

pytestmark = pytest.mark.filterwarnings("ignore::riskcore.CautionWarning")

WINDOW_MIN = 18
COMB = {"edges_nm": [0, 1, 8, 9, 30, 31], "weights": [0.001, 0, 0.099, 0, 0.9]}


@pytest.mark.parametrize(
    "case",
    [
        {"angle_deg": 5, "onp": 2},
        {"angle_deg": 1, "onp": 0.05},
        {"angle_deg": 90, "onp": 0.05},
        {"angle_deg": 30, "onp": 1, "offset_nm": 2},
        {"angle_deg": 45, "onp": 0.05, "speed_bin_kt": 5},
        {"angle_deg": 20, "onp": 1, "overtake_speed_kt": 150, "separation_span_nm": 5},
        {"angle_deg": 70, "onp": 3, "overtake_speed_kt": -20},
        {"angle_deg": 70, "onp": 1, "separation_nm": 5, "speed_bin_kt": 25, "separation_law": COMB},
    ],
    ids=str,
)
def test_the_worst_place_is_the_largest_of_a_scan(case):
    """Trading T against τ moves the published intersection while the window stays."""
    intervals = np.append(np.arange(0, 12, 0.25), np.linspace(12, WINDOW_MIN, 121))
    scan = riskcore.risk(
        "longitudinal",
        **USUAL | case | {"rnp_nm": 2, "interval_min": intervals},
        tau_model=[at_once(WINDOW_MIN - interval) for interval in intervals],
    )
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


def test_the_quick_search_agrees_with_the_scan():
    random, count = np.random.default_rng(12), 60
    case = {
        "separation_nm": random.uniform(8, 30, count),
        "onp": np.exp(random.uniform(-3, 2.3, count)),
        "speed_scale_kt": random.uniform(4, 12, count),
        "speed_limit_kt": random.uniform(50, 100, count),
        "angle_deg": np.exp(random.uniform(-2, 4.49, count)),
        "interval_min": random.uniform(10, 30, count),
    }
    case |= {"rnp_nm": 10, "tau_model": at_once(5), "intersection": "worst"}
    quick, scan = (
        riskcore.risk("longitudinal", **case, intersection_search=name)
        for name in ("quick", "scan")
    )
    assert quick / scan == pytest.approx(1, abs=6e-4)


@pytest.mark.parametrize("speed_bin_kt, stored", [("none", 2.015931356e-08), (5, 2.246695973e-08)])
def test_the_scan_gives_what_files_of_format_1_hold(speed_bin_kt, stored):
    case = {"angle_deg": 45, "onp": 0.3, "offset_nm": 1, "speed_bin_kt": speed_bin_kt}
    found = risk(intersection="worst", intersection_search="scan", **case)
    assert found / stored == pytest.approx(1, abs=1e-7)


def test_the_scan_is_refused_with_overtaking():
    with pytest.raises(InputError, match="does not allow for overtaking"):
        risk(angle_deg=45, intersection="worst", intersection_search="scan", overtake_speed_kt=5)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_an_empty_window_has_no_risk_anywhere():
    case = {"angle_deg": 45, "interval_min": 0, "tau_model": at_once(0), "speed_bin_kt": 5}
    assert risk(intersection="worst", **case) == 0
