"""`intersection: averaged` against its definition and against plain quadrature."""

import numpy as np
import pytest
from scipy import stats

from riskcore.errors import InputError
from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.direct_averaged import direct_averaged_risk, gauss

HISTOGRAM = {"edges_nm": [0, 2, 10, 60], "weights": [0.01, 0.39, 0.6]}
CASES = {
    f"{angle} degrees, ONP {onp}": {"angle_deg": angle, "onp": onp}
    for angle in (5, 45, 89.42, 89.43, 90)  # the closed form changes between the third and fourth
    for onp in (0.3, 4)
} | {
    "ONP 0.05": {"onp": 0.05, "tau_model": at_once(4)},
    "at T = 0": {"interval_min": 0},
    "at T = 0 and no delay": {"interval_min": 0, "tau_model": at_once(0), "onp": 6},
    "just above T = 0": {"interval_min": 0.001, "angle_deg": 89.42},
    "offset": {"offset_nm": 5, "angle_deg": 80},
    "bins": {"speed_bin_kt": 5, "speed_limit_kt": 52},
    "histogram": {"separation_law": HISTOGRAM},
    "overtaking": {"overtake_speed_kt": 40},
    "falling back": {"overtake_speed_kt": -15},
    "overtaken within the delay": {"overtake_speed_kt": 150, "separation_law": HISTOGRAM},
    "errors of half the speed": {"speed_kt": 100, "speed_scale_kt": 50, "speed_limit_kt": 50},
}


def averaged(**given):
    return risk(**{"intersection": "averaged", "angle_deg": 30, "onp": 2} | given)


@pytest.mark.parametrize("name", CASES)
def test_against_plain_quadrature(name):
    case = {"angle_deg": 30, "onp": 2} | CASES[name]
    expected = direct_averaged_risk(**USUAL | case)
    assert expected > 1e-14
    assert averaged(**case) / expected == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "separation, onp, angle, offset, interval, expected",
    [
        (20, 2, 45, 0, 12, 1.374e-8),
        (20, 2, 5, 0, 12, 2.184e-8),
        (30, 4, 90, 0, 17, 5.116e-9),
        (20, 2, 30, 1, 10, 7.523e-9),
    ],
)
def test_check_values(separation, onp, angle, offset, interval, expected):
    case = {"separation_nm": separation, "onp": onp, "angle_deg": angle, "offset_nm": offset}
    found = averaged(**case, interval_min=interval, tau_model="mod2")
    assert found / expected == pytest.approx(1, abs=4e-4)


@pytest.mark.parametrize("case", [{"angle_deg": 20}, {"angle_deg": 90, "overtake_speed_kt": 20}])
def test_it_is_the_circulars_risk_summed_over_the_places_of_the_intersection(case):
    """With no delay a window is the whole interval. T moves the place, and τ restores the window.

    That reaches only places within the window, which hold all the risk at this ONP and speed law.
    """
    case |= {"onp": 0.05}
    places_min, steps_min = gauss([0, 8, 12, 14, 15, 16, 17, 18, 19, 20], order=4)
    each = [risk(interval_min=t, tau_model=at_once(20 - t), **case) for t in places_min.tolist()]
    summed = np.dot(each, steps_min) / 20
    assert averaged(interval_min=20, tau_model=at_once(0), **case) / summed == pytest.approx(
        1, abs=0.02
    )


def test_a_gamma_law_is_the_mean_over_its_times():
    times_min, steps = gauss([0, 2, 5, 9, 14, 22, 40])
    each = averaged(tau_model=[at_once(2 + time) for time in times_min.tolist()])
    expected = each @ (steps * stats.gamma(4).pdf(times_min))
    assert averaged(tau_model="mod1") / expected == pytest.approx(1, abs=1e-4)


def test_many_measured_times_count_equally():
    times_min = np.random.default_rng(1).lognormal(1.2, 0.6, 40).tolist()
    each = averaged(tau_model=[at_once(time) for time in times_min])
    assert averaged(tau_model={"times_min": times_min}) / each.mean() == pytest.approx(1, abs=1e-4)


def test_eq_39_blends_no_delay_with_mod0():
    prompt, delayed = averaged(tau_model=[at_once(0), "mod0"], interval_min=5)
    expected = 12 * (0.75 * prompt + 0.25 * delayed)
    assert averaged(tau_model="eq39", interval_min=5) / expected == pytest.approx(1, abs=1e-9)


def test_random_offsets_fall_on_either_side():
    """An offset on the bisector is a change of separation by o tan(θ/2), which is o at 90°."""
    minima_nm = (20 + np.arange(-4, 5) / 2).tolist()
    each = averaged(angle_deg=90, separation_nm=minima_nm)
    expected = np.average(each, weights=[2, 4, 6, 8, 10, 8, 6, 4, 2])
    assert averaged(angle_deg=90, offset_nm="random") / expected == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("angle", [4.99, [0, 1, 45], {"worst": [1, 90]}], ids=str)
def test_it_is_refused_below_five_degrees(angle):
    with pytest.raises(InputError, match=r"averaged has no meaning .* 5 to 90"):
        averaged(angle_deg=angle)


def test_the_same_track_may_stand_beside_it():
    assert averaged(angle_deg=[0, 5])[0] == risk(onp=2)
