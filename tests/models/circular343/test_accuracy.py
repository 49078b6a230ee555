"""The closed forms against direct.py. `python -m benchmarks.accuracy` tries far more cases."""

import math

import numpy as np
import pytest
from scipy import integrate

from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct import direct_risk, four_errors, two_errors

GAMMA = {"shape": 4, "scale_min": 1, "shift_min": 2}
MEASURED = {"times_min": np.random.default_rng(1).lognormal(1.2, 0.6, 14).round(2).tolist()}
HISTOGRAM = {"edges_nm": [0, 2, 10, 60], "weights": [0.01, 0.39, 0.6]}
OTHER_CONSTANTS = {
    "speed_kt": 250,
    "separation_span_nm": 12,
    "aircraft_length_nm": 0.02,
    "aircraft_height_nm": 0.005,
    "vertical_speed_kt": 20,
    "vertical_overlap": 0.3,
    "pairs_per_hour": 2.5,
}
BOTH = {
    "at T = 0": {"onp": 4, "interval_min": 0},
    "gamma": {"onp": 0.3, "tau_model": GAMMA},
    "measured times": {"onp": 2, "tau_model": MEASURED},
    "histogram": {"onp": 1, "separation_law": HISTOGRAM},
    "bins": {"onp": 0.05, "speed_bin_kt": 5, "speed_limit_kt": 52},
    "offset": {"onp": 1, "offset_nm": 1},
    "other constants": {"onp": 2, **OTHER_CONSTANTS},
    "tiny speed errors": {"onp": 4, "speed_scale_kt": 0.1, "speed_limit_kt": 1},
    "huge speed errors": {"onp": 0.05, "speed_scale_kt": 50, "speed_limit_kt": 240},
    "only near the speed limit": {"onp": 0.05, "speed_limit_kt": 25, "interval_min": 28},
}
SAME_TRACK = BOTH | {
    "ONP 0.01": {"onp": 0.01},
    "ONP 0.05": {"onp": 0.05},
    "ONP 20": {"onp": 20, "separation_nm": 100},
    "random offsets": {"onp": 0.05, "offset_nm": "random"},
    "a spike of a gamma": {"onp": 0.05, "tau_model": {"shape": 0.5, "scale_min": 10}},
    "a gamma with a sharp start": {
        "onp": 0.05,
        "separation_nm": 10,
        "interval_min": 21,
        "tau_model": {"shape": 0.57, "scale_min": 1},
    },
    "a narrow gamma": {"onp": 0.05, "tau_model": {"shape": 100, "scale_min": 0.01}},
    "overtaking": {"onp": 0.05, "overtake_speed_kt": 40, "speed_scale_kt": 2.5},
    "overtaking past the speed limit": {"onp": 1, "overtake_speed_kt": 190, "speed_limit_kt": 25},
    "overtaking a whole histogram": {
        "onp": 1,
        "overtake_speed_kt": 200,
        "separation_law": HISTOGRAM,
    },
    "overtaking on bins": {"onp": 0.3, "overtake_speed_kt": 12, "speed_bin_kt": 5},
    "overtaking with a gamma": {"onp": 0.3, "overtake_speed_kt": 60, "tau_model": GAMMA},
    "falling behind": {"onp": 4, "overtake_speed_kt": -60, "speed_scale_kt": 12},
    "gamma alone": {"onp": 2, "interval_min": 0, "tau_model": {"shape": 2.5, "scale_min": 3}},
    "closed by a slight error": {
        "onp": 0.3,
        "separation_nm": 1.5,
        "speed_scale_kt": 50,
        "tau_model": at_once(120),
    },
}
CROSSING = {name: case | {"angle_deg": 12} for name, case in BOTH.items()} | {
    f"{angle} degrees, ONP {onp}": {"onp": onp, "angle_deg": angle}
    for angle in (1e-6, 0.01, 0.3, 45, 89.8, 89.99, 90)
    for onp in (0.05, 4)
}
CROSSING |= {
    "random offsets": {"onp": 2, "angle_deg": 45, "offset_nm": "random", "speed_bin_kt": 25},
    "a thin strip": {"onp": 4, "angle_deg": 1e-6, "separation_nm": 30, "interval_min": 2},
    "hundreds of bins": {
        "onp": 5,
        "angle_deg": 45,
        "speed_scale_kt": 50,
        "speed_limit_kt": 100,
        "speed_bin_kt": 1.5,
        "tau_model": at_once(6),
        "interval_min": 0,
    },
}


def assert_agrees(case, tolerance):
    expected = direct_risk(**USUAL | case)
    assert expected > 1e-13
    assert risk(**case) / expected == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("name", SAME_TRACK)
def test_same_track(name):
    assert_agrees(SAME_TRACK[name], 1e-6)


@pytest.mark.parametrize("name", CROSSING)
def test_crossing(name):
    assert_agrees(CROSSING[name], 1.5e-3)


@pytest.mark.parametrize("angle_deg", [0.01, 1, 40, 89, 90])
@pytest.mark.parametrize("x, y", [(0.3, -0.2), (6, 2), (-3, 11)])
def test_the_direct_density_is_the_convolution_of_four_laplace_errors(angle_deg, x, y):
    angle = math.radians(angle_deg)
    a, b = np.meshgrid(*[np.linspace(-24, 24, 961)] * 2, sparse=True)
    left = (x + 1j * y) - (a + 1j * b) * np.exp(-1j * angle)
    terms = np.exp(-np.abs(a) - np.abs(b) - np.abs(left.real) - np.abs(left.imag)) / 16
    assert four_errors(x, y, angle) / (terms.sum() * 0.05**2) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("x", [0.5, 7])
def test_the_direct_density_is_the_convolution_of_two(x):
    expected = integrate.quad(lambda a: math.exp(-abs(a) - abs(x - a)) / 4, -40, 40, points=[0, x])
    assert two_errors(x) == pytest.approx(expected[0], rel=1e-9)
