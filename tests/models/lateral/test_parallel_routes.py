import numpy as np
import pytest

from riskcore.errors import InputError
from riskcore.models.lateral import fly_by
from tests.models.calls import on_grid
from tests.models.lateral import exact
from tests.models.lateral.asking import close, reasons

K = 1 + 0.5**0.5
OPPOSITE = {"opposite_direction_tracks": 1}
BOTH = {"opposite_direction_tracks": 1, "same_direction_tracks": 1}
PUBLISHED = {"method": "as_published", "radar": "yes"}
RNP2_NO_RADAR = {"sb_shape": 1.2, "sb_width_nm": 8, "tail_weight": 0.738, "tail_scale_nm": 0.3}


def outputs(**given):
    return on_grid("parallel_routes", **{"separation_nm": 8} | given)


def risk(**given):
    return outputs(**given)["risk"]


def test_unlike_neighbours_are_computed_each_on_its_own_and_added():
    got = outputs(
        **BOTH, own_rnp=2, other_rnp=1, second_rnp=2, second_separation_nm=10, spacing_nm=10
    )
    first = exact.overlap(exact.RNP[2, "no"], exact.RNP[1, "no"], 8)
    second = exact.overlap(exact.RNP[2, "no"], exact.RNP[2, "no"], 10)
    assert got["risk"] == close(K * (100 * first + 10 * second))
    assert got["tcv_probability"] == close(K * first)
    assert got["overlap_probability"] == close(first)
    assert got["second_overlap_probability"] == close(second)
    assert (got["first_exposures_per_hour"], got["second_exposures_per_hour"]) == (100, 10)


def test_exposures_count_every_track():
    """440-25, eq. 4: 2V/d for an opposite track and ΔV/d for the others."""
    got = outputs(same_direction_tracks=[0, 1, 2], opposite_direction_tracks=[0, 1, 2])
    expected = np.add.outer([0, 20, 40], [0, 200, 400])
    assert got["exposures_per_hour"].tolist() == expected.tolist()
    assert got["risk"] == close(expected * got["tcv_probability"][1, 1])


def test_turns_weigh_the_rate_at_the_mean_distance_by_their_true_time():
    """440-25, eq. 6, at an angle where the turn begins short of the limit."""
    angle = np.array([15.0])
    (outer, initiation), (inner, _) = fly_by.arc(angle, 750, 5, 20), fly_by.arc(angle, 243, 7.5, 20)
    share = 3 * 2 * initiation[0] / 500
    rates = risk(**OPPOSITE, separation_nm=[8, fly_by.mean_distance(angle, outer, inner, 8)[0]])
    got = outputs(**OPPOSITE, turn_angle_deg=15, turns_per_hour=3, turn_distance="mean")
    assert got["risk"] == close(rates @ [1 - share, share])
    assert got["initiation_distance_nm"] == initiation[0] < 20


def test_a_list_of_turns_adds_the_excess_of_each():
    straight = float(risk(**BOTH))
    each = risk(**BOTH, turn_angle_deg=[30, 45], turns_per_hour=1) - straight
    got = risk(**BOTH, turn_angles_deg=[(), (30,), (45, 0, 30, 45)])
    assert got == close([straight, straight + each[0], straight + each[0] + 2 * each[1]])


def test_an_own_law_with_the_reports_constants_is_the_built_in_one():
    got = risk(**OPPOSITE, own_rnp=[2, RNP2_NO_RADAR], other_rnp=[2, RNP2_NO_RADAR])
    assert np.all(got == got[0, 0])


def test_own_double_exponential_laws_match_their_closed_form():
    """The difference of two like laws has the tail (1 + x/2δ) exp(-x/δ) / 2."""
    law = {"scale_nm": 0.5}
    near, far = ((1 + x) * np.exp(-2 * x) / 2 for x in (7.97, 8.03))
    got = outputs(**OPPOSITE, own_rnp=law, other_rnp=law)
    assert got["overlap_probability"] == close(near - far)


def test_as_published_without_radar_leaves_out_k():
    sound, published = risk(**BOTH, method=["sound", "as_published"])
    assert sound / published == close(K)


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ({"opposite_direction_tracks": 2}, 1.6e-9),
        ({**OPPOSITE, "turn_angles_deg": (30, 45)}, 3.9e-9),
        ({**OPPOSITE, "turn_angle_deg": 15, "turns_per_hour": 2}, 9.8e-10),
        ({**BOTH, "turn_angle_deg": 70, "turns_per_hour": 1}, 6.4e-9),
    ],
)
def test_as_published_with_radar_gives_the_print(given, printed):
    """440-25: the two examples of section 2.1, and cells of its section 3.1."""
    assert risk(**PUBLISHED, **given) == close(printed, rel=0.03)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"turn_angle_deg": 45, "turns_per_hour": [13.1, 13.2]}, "turns_fill_hour"),
        ({"turn_angles_deg": [(45,) * 13, (45,) * 14]}, "turns_fill_hour"),
        (
            {"turn_angle_deg": 120, "turns_per_hour": [0, 1], "separation_nm": 10},
            "inner_arc_does_not_fit",
        ),
        ({"turn_angle_deg": 70, "turns_per_hour": 1, "separation_nm": [2, 1]}, "paths_cross"),
        ({**PUBLISHED, "separation_nm": [6, 5.99]}, "below_fitted_range"),
        (
            {**PUBLISHED, "turn_angle_deg": [20, 70], "turns_per_hour": 1, "separation_nm": 7},
            "below_fitted_range",
        ),
        ({**PUBLISHED, "own_rnp": [2, 1]}, "not_the_fitted_case"),
        ({**PUBLISHED, "aircraft_width_nm": [0.03, 0.04]}, "not_the_fitted_case"),
        ({"same_direction_tracks": [1, 0], "second_rnp": 1}, "no_second_neighbour"),
    ],
)
def test_the_second_of_two_points_is_impossible(given, expected):
    given = {"separation_nm": 8, **OPPOSITE, **given}
    assert reasons("parallel_routes", **given) == [None, expected]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"opposite_direction_tracks": 0}, "no neighbour"),
        ({"second_separation_nm": 10}, "second_separation_nm has no effect"),
        ({"turn_angle_deg": 30}, "needs turns_per_hour"),
        ({"turns_per_hour": 2}, "needs turn_angle_deg"),
        ({"turn_angles_deg": (30,), "turns_per_hour": 2}, "lists every turn"),
        ({**PUBLISHED, "turn_angles_deg": (30,), "turn_distance": "along"}, "at one distance"),
        ({"bank_angle_deg": 10}, "bank_angle_deg has no effect"),
        ({"radar": "yes", "own_rnp": RNP2_NO_RADAR, "other_rnp": RNP2_NO_RADAR}, "radar has no"),
        ({"own_rnp": {"sigma_nm": 1, "tail_weight": 0.1}}, "both tail_weight and tail_scale_nm"),
        ({"own_rnp": {"sigma_nm": 0}}, "sigma_nm"),
        ({"own_rnp": 4}, "out of range"),
    ],
)
def test_contradictions_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        risk(**OPPOSITE | given)
