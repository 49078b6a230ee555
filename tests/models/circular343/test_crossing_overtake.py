"""A follower with a nominal speed of its own, on crossing tracks."""

import math

import numpy as np
import pytest

from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct import direct_risk, four_errors
from tests.models.circular343.direct_averaged import gauss

CASES = {
    "slightly faster": {"overtake_speed_kt": 10, "angle_deg": 45},
    "fast enough to meet": {"overtake_speed_kt": 120, "angle_deg": 90, "onp": 0.3},
    "slower, where Vrel has a kink": {"overtake_speed_kt": -8, "angle_deg": 0.3, "onp": 5},
    "much slower": {"overtake_speed_kt": -60, "speed_kt": 150, "speed_limit_kt": 40, "onp": 8},
    "bins and an offset": {"overtake_speed_kt": 33, "speed_bin_kt": 5, "offset_nm": 1},
    "meeting inside a histogram": {
        "overtake_speed_kt": 110,
        "speed_limit_kt": 15,
        "separation_law": {"edges_nm": [0, 2, 10, 60], "weights": [0.01, 0.39, 0.6]},
    },
}


@pytest.mark.parametrize("name", CASES)
def test_at_the_circulars_intersection(name):
    case = {"angle_deg": 12, "onp": 2, "tau_model": at_once(6)} | CASES[name]
    expected = direct_risk(**USUAL | case)
    assert expected > 1e-13
    assert risk(**case) / expected == pytest.approx(1, abs=1.5e-3)


def test_at_the_worst_intersection():
    case = {"angle_deg": 45, "onp": 1, "overtake_speed_kt": 20, "tau_model": at_once(4)}
    distances_nm = np.array([128.0, 130, 132])
    scan = [direct_risk(**USUAL | case, ahead_nm=distance) for distance in distances_nm]
    parabola = np.polynomial.Polynomial.fit(distances_nm, np.log(scan), 2)
    (top_nm,) = parabola.deriv().roots()
    assert distances_nm[0] < top_nm < distances_nm[-1]
    peak = direct_risk(**USUAL | case, ahead_nm=top_nm)
    assert risk(intersection="worst", **case) / peak == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("speed_bin_kt", ["none", 5])
def test_a_follower_that_crosses_well_ahead_keeps_its_tiny_risk(speed_bin_kt):
    """All pairs start 20 to 21 NM apart, and only those at 40 NM would meet.

    The half-lines from both edges hold a million times the risk of the bin between them.
    """
    if speed_bin_kt == "none":
        errors_kt, steps = gauss([-10, -5, 0, 5, 10], order=4)
        chances = np.exp(-np.abs(errors_kt) / 2) * steps
    else:
        errors_kt = np.arange(-10, 11, 5)
        chances = np.diff(np.sign(e := np.arange(-12.5, 13, 5)) * -np.expm1(-np.abs(e) / 2))
    chances /= chances.sum()
    t_h, dt = gauss(np.linspace(14, 22, 25) / 60, order=4)
    separation_nm, ds = gauss([20, 21], order=3)
    v1, v2, t, s = np.ix_(480 + errors_kt, 600 + errors_kt, t_h, separation_nm)
    leader, scale_nm = np.exp(-1j * math.radians(60)), 2 / math.log(20)
    gap = ((v1 * t - 160) * leader - (v2 * t - 160 - s)) / scale_nm
    overlap = four_errors(gap.real, gap.imag, math.radians(60)) / scale_nm**2
    exits = 2 * np.abs(v1 * leader - v2) / (np.pi * 0.038153) + 1.5 / (2 * 0.0104)
    expected = 2 * 0.55 * np.pi * 0.038153**2 * (overlap * exits) @ ds @ dt @ chances @ chances

    case = {"angle_deg": 60, "onp": 2, "speed_scale_kt": 2, "speed_limit_kt": 10}
    case |= {"overtake_speed_kt": 120, "interval_min": 20, "tau_model": at_once(2)}
    assert 1e-13 < expected < 1e-7
    found = risk(separation_span_nm=1, speed_bin_kt=speed_bin_kt, **case)
    assert found / expected == pytest.approx(1, abs=2e-3)
