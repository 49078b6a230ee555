import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.models.lateral import fly_by


def drawn_distances(angle_deg, outer, inner, gap):
    """Draw the inner path as a polyline, and give its mean and least distance from the outer arc.

    The outer fix is the origin, the inbound track the x axis, and the turn is to the left.
    """
    angle = np.radians(angle_deg)
    outer_centre = complex(-outer * np.tan(angle / 2), outer)
    inner_fix = complex(-gap * np.tan(angle / 2), gap)
    start = inner_fix - inner * np.tan(angle / 2)
    arc = start + 1j * inner * (1 - np.exp(1j * np.linspace(0, angle, 4000)))
    before = np.linspace(complex(outer_centre.real, gap), arc[0], 4000)
    after = np.linspace(arc[-1], outer_centre - 1j * (outer - gap) * np.exp(1j * angle), 4000)
    seen = (np.r_[before, arc, after] - outer_centre) * 1j
    apart = outer - np.abs(seen)
    return np.trapezoid(apart, np.angle(seen)) / angle, apart.min()


@given(st.floats(1, 120), st.floats(10, 100), st.floats(0.01, 0.9), st.floats(0, 0.999))
def test_distances_match_a_drawing(angle_deg, outer, gap_share, inner_share):
    gap = gap_share * outer
    inner = inner_share * (outer - gap)
    paths = [np.array([value]) for value in (angle_deg, outer, inner, gap)]
    got = fly_by.mean_distance(*paths)[0], fly_by.least_distance(*paths)[0]
    assert got == pytest.approx(drawn_distances(angle_deg, outer, inner, gap), abs=1e-5)


@pytest.mark.parametrize("distance", [fly_by.mean_distance, fly_by.least_distance])
def test_concentric_arcs_keep_the_gap_and_a_wider_one_does_not_fit(distance):
    got = distance(np.full(2, 60.0), 30.0, np.array([22, 22.001]), np.full(2, 8.0))
    assert got[0] == pytest.approx(8)
    assert np.isnan(got[1])


def test_radius_is_that_of_a_coordinated_turn():
    radius, initiation = fly_by.arc(np.array([20.0]), 750, 5, 20)
    metres = (750 * 1852 / 3600) ** 2 / (9.80665 * np.tan(np.radians(5)))
    assert radius[0] == pytest.approx(metres / 1852, rel=1e-3)
    assert initiation[0] == pytest.approx(radius[0] * np.tan(np.radians(10)))


def test_a_turn_is_tightened_to_begin_at_the_limit():
    """440-25, Table 2.2.1."""
    radius, initiation = fly_by.arc(np.array([30.0, 60, 90]), 750, 5, 20)
    assert initiation.tolist() == [20, 20, 20]
    assert radius[2] == pytest.approx(20)
