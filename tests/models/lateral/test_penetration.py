"""The models special_use_airspace and route_containment."""

import mpmath as mp
import pytest

from riskcore.errors import InputError
from tests.models.calls import on_grid
from tests.models.lateral import exact
from tests.models.lateral.asking import close, reasons


def beyond(distance, percent=95):
    return float(mp.ncdf(-mp.sqrt(2) * mp.erfinv(mp.mpf(percent) / 100) * float(distance)))


@pytest.mark.parametrize(("percent", "distance"), [(90, 3), (95, 4), (95, 17)])
def test_airspace_beside_a_straight_route_matches_mpmath(percent, distance):
    got = on_grid(
        "special_use_airspace",
        containment_percent=percent,
        containment_nm=2,
        separation_nm=2 * distance,
    )
    assert got["penetration_probability"] == close(beyond(distance, percent))
    assert got["risk"] == close(100 * beyond(distance, percent))


def test_mean_distance_to_a_corner_gives_the_print():
    """440-26, Table 2.1.6."""
    got = on_grid(
        "special_use_airspace", separation_nm=4, turn_angle_deg=[0, 15, 20, 70], turns_per_hour=0
    )
    assert got["mean_distance_nm"].round(2).tolist() == [4, 3.74, 3.54, 2.31]


def test_sound_averages_the_risk_and_as_published_the_distance():
    got = on_grid(
        "special_use_airspace",
        method=["sound", "as_published"],
        separation_nm=4,
        turn_angle_deg=70,
        turns_per_hour=5,
        turn_distance="mean",
    )
    in_turn = got["mean_distance_nm"][0]
    expected = [0.6 * beyond(4) + 0.4 * beyond(in_turn), beyond(0.6 * 4 + 0.4 * in_turn)]
    assert got["penetration_probability"] == close(expected)


def test_the_least_distance_finds_a_path_that_cuts_the_corner():
    """Halfway round, the path is R (sec A - 1) from the fix and the corner D sec A."""
    turning = {"turn_angle_deg": 70, "turns_per_hour": 5, "turn_distance": "least"}
    least = 8 * mp.sec(mp.radians(35)) - 20 * mp.tan(mp.radians(35 / 2))
    got = on_grid("special_use_airspace", separation_nm=8, **turning)
    assert got["penetration_probability"] == close(0.6 * beyond(8) + 0.4 * beyond(least))
    assert reasons("special_use_airspace", separation_nm=4, **turning) == ["paths_cross"]


@pytest.mark.parametrize("method", ["sound", "as_published"])
def test_impossible_turns_beside_airspace_are_flagged(method):
    got = reasons(
        "special_use_airspace",
        method=method,
        separation_nm=[1, 4, 30],
        turn_angle_deg=70,
        turns_per_hour=[1, 13],
        turn_distance="mean",
    )
    assert got[::2] == ["paths_cross", None, "inner_arc_does_not_fit"]
    assert got[3] == "turns_fill_hour"


def test_along_a_turn_an_arc_inside_the_airspace_is_a_risk_and_no_flag():
    turning = {"turn_angle_deg": 70, "turns_per_hour": 1}
    got = reasons("special_use_airspace", separation_nm=[1, 30], **turning)
    assert got == [None, "inner_arc_does_not_fit"]


@pytest.mark.parametrize(("rnp", "radar"), exact.RNP)
def test_tails_match_mpmath_under_both_methods(rnp, radar):
    distances = [0.5, 1.49, 2, 3.9, 4, 100]
    expected = [float(exact.tail(d, *exact.RNP[rnp, radar])) for d in distances]
    got = on_grid(
        "route_containment",
        method=["sound", "as_published"],
        rnp=rnp,
        radar=radar,
        distance_nm=distances,
    )
    for one_side, both_sides in zip(got["tail_one_side"], got["tail_both_sides"], strict=True):
        assert one_side == close(expected)
        assert both_sides == close(2 * one_side)


def test_a_route_is_left_at_both_tails_once_every_five_miles():
    got = on_grid(
        "route_containment",
        navigation=["rnav2", "gps", {"sigma_nm": 2}],
        route_width_nm=12,
        speed_kt=300,
    )
    tails = [exact.tail(6, *exact.RNP[2, "no"]), mp.ncdf(-6 / 0.18), mp.ncdf(-3)]
    assert got["risk"] == close([float(120 * tail) for tail in tails])


def test_as_published_gives_the_print_for_impromptu_routes():
    """450-54, Tables 5 and 6, at 6 NM and 500 kt."""
    got = on_grid(
        "route_containment", method="as_published", navigation=["rnav2", "gps"], route_width_nm=6
    )
    assert got["risk"] == close([2.6e-4, 8.3e-15], rel=0.06)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "'route_width_nm' is missing"),
        ({"route_width_nm": 8, "distance_nm": 4}, "give only one"),
        ({"route_width_nm": 8, "rnp": 1, "navigation": "rnav2"}, "give only one"),
        ({"route_width_nm": 8, "navigation": "gps", "radar": "yes"}, "radar has no effect"),
    ],
)
def test_contradictions_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        on_grid("route_containment", **given)
