"""Eq. 2 itself, against a simulation that does not assume it."""

import pytest

from tests.models.circular343.asking import USUAL, at_once, risk
from tests.models.circular343.cylinders import simulated_risk

BASE = USUAL | {"onp": 2, "tau_model": at_once(10)}
ORDINARY = {
    "same track": {},
    "same track, ONP 0.05": {"onp": 0.05},
    "same track, offset": {"onp": 1, "offset_nm": 0.5},
    "same track, overtaking": {"separation_nm": 30, "overtake_speed_kt": 20},
    "same track, brisk vertical motion": {"vertical_speed_kt": 10},
    "1 degree": {"angle_deg": 1},
    "5 degrees": {"angle_deg": 5, "interval_min": 20},
    "45 degrees": {"angle_deg": 45, "interval_min": 20},
    "90 degrees, overtaking": {"angle_deg": 90, "overtake_speed_kt": 30, "interval_min": 20},
    "averaged, 5 degrees": {"angle_deg": 5, "intersection": "averaged"},
    "averaged, 90 degrees": {"angle_deg": 90, "intersection": "averaged"},
}


def model_over_simulation(case):
    simulated, error = simulated_risk(**BASE | case)
    assert 0 < error < 0.025 * simulated
    return risk(**BASE | case) / simulated, error / simulated


@pytest.mark.parametrize("name", ORDINARY)
def test_eq_2_counts_the_collisions_of_two_cylinders(name):
    ratio, error = model_over_simulation(ORDINARY[name])
    assert ratio == pytest.approx(1, abs=3 * error)


def test_an_offset_counts_on_the_side_with_more_collisions():
    case = BASE | {"angle_deg": 2}
    (less, _), (more, error) = sorted(simulated_risk(**case, offset_nm=side) for side in (1, -1))
    assert more > 2 * less
    assert risk(**case, offset_nm=1) == pytest.approx(more, abs=3 * error)


@pytest.mark.parametrize("angle_deg, expected", [(0.001, 1.44), (0.1, 0.77)])
def test_eq_2_is_off_on_nearly_the_same_track_at_a_small_onp(angle_deg, expected):
    """The manual quotes these: the error density changes within an aircraft's own size."""
    ratio, error = model_over_simulation({"angle_deg": angle_deg, "onp": 0.05})
    assert ratio / expected == pytest.approx(1, abs=3 * error)
