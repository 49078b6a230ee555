"""Risk along a turn and along a VOR leg, which are the defaults of the sound method."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

import riskcore
from tests.models.calls import on_grid
from tests.models.lateral import brute
from tests.models.lateral.asking import close, reasons

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

K = 1 + 0.5**0.5
PASSINGS = {"opposite": 200, "same": 20}
INNER_KT = {"opposite": 243, "same": 483}
OPPOSITE = {"opposite_direction_tracks": 1}
GPS_NORMAL = {"navigation": "gps", "vor_error": "normal"}


def once(angle_deg):
    return {"turn_angle_deg": angle_deg, "turns_per_hour": 1}


def over_the_hour(straight, length_nm, along):
    return (1 - length_nm / 500) * straight + length_nm / 500 * brute.mean(along)


@pytest.mark.parametrize(
    ("angle_deg", "direction", "radar", "separation"),
    [
        (15, "same", "yes", 8),
        (45, "opposite", "no", 8),
        (70, "same", "yes", 8),
        (90, "opposite", "yes", 11),
        (70, "opposite", "yes", 3),  # the paths cross
    ],
)
def test_a_turn_beside_a_route_matches_a_drawing(angle_deg, direction, radar, separation):
    length_nm, apart = brute.turn_beside_a_route(angle_deg, separation, INNER_KT[direction])
    straight, *along = brute.rnav_overlap([separation, *apart], radar)
    route = {f"{direction}_direction_tracks": 1, "radar": radar, "separation_nm": separation}
    expected = PASSINGS[direction] * K * over_the_hour(straight, length_nm, along)
    assert riskcore.risk("parallel_routes", **route, **once(angle_deg)) == close(expected, 2e-4)


@pytest.mark.parametrize("separation", [2, 2.5, 3, 4, 5])
def test_paths_that_cross_are_not_missed_between_very_narrow_laws(separation):
    """All of the risk lies within a thousandth of the arc."""
    length_nm, apart = brute.turn_beside_a_route(70, separation, 243, count=20_001)
    sigma = np.hypot(0.01, 0.01)
    along = ndtr((0.03 - np.abs(apart)) / sigma) - ndtr((-0.03 - np.abs(apart)) / sigma)
    laws = {"own_rnp": {"sigma_nm": 0.01}, "other_rnp": {"sigma_nm": 0.01}}
    got = riskcore.risk("parallel_routes", separation_nm=separation, **OPPOSITE, **laws, **once(70))
    assert got == close(200 * K * over_the_hour(0, length_nm, along), 2e-3)


@pytest.mark.parametrize(
    ("angle_deg", "separation", "containment"),
    [(15, 4, 1), (45, 9, 1), (70, 1, 1), (70, 4, 0.01), (120, 7, 2), (30, 2.6, 0.01)],
)
def test_a_turn_beside_a_corner_matches_a_drawing(angle_deg, separation, containment):
    length_nm, apart = brute.turn_beside_a_corner(angle_deg, separation, count=400_001)
    sigma = containment / ndtri(0.975)
    expected = 100 * over_the_hour(ndtr(-separation / sigma), length_nm, ndtr(-apart / sigma))
    given = {"separation_nm": separation, "containment_nm": containment, **once(angle_deg)}
    assert riskcore.risk("special_use_airspace", **given) == close(expected, 1e-6)


def gps_beside_normal(separation, changeover, radar="no", splay_deg=0, half_width=4, count=40_001):
    x = np.linspace(0, changeover, count)
    apart = separation + np.maximum(x * np.tan(np.radians(splay_deg)) - half_width, 0)
    sigma = np.minimum(x / 32, 2 if radar == "yes" else np.inf)
    return 0.06 * brute.mean(brute.bell(apart, np.hypot(sigma, 0.18)))


@pytest.mark.parametrize(
    ("separation", "changeover", "radar", "splay"),
    [
        (8, 7, "no", ()),  # near 1e-176
        (0.3, 33.3, "no", ()),
        (12, 130, "yes", ()),
        (8, 300, "no", (4.5, 4)),
        (20, 130, "yes", (4.5, 4)),
        (2, 200, "yes", (2, 3)),
        (3, 80, "no", (15, 0)),
    ],
)
def test_a_leg_matches_a_sum_over_its_length(separation, changeover, radar, splay):
    given = {"separation_nm": separation, "changeover_nm": changeover, "radar": radar}
    if splay:
        given |= {"layout": "splayed", "splay_angle_deg": splay[0], "vor_half_width_nm": splay[1]}
    got = on_grid("vor_routes", **OPPOSITE, **GPS_NORMAL, **given)["overlap_probability"]
    assert got == close(gps_beside_normal(separation, changeover, radar, *splay), 1e-6)


@pytest.mark.parametrize(("separation", "layout"), [(10, "straight"), (6, "splayed")])
def test_a_leg_with_the_stated_error_matches_a_triple_sum(separation, layout):
    slope, total = np.tan(np.radians(4.5)), 0
    for start, end, count in ((1e-3, 4 / slope, 61), (4 / slope, 63.26, 9), (63.26, 100, 21)):
        x = np.linspace(start, end, count)
        apart = separation + (layout == "splayed") * np.maximum(x * slope - 4, 0)
        places = zip(apart, np.minimum(x, 63.26), strict=True)
        at_each = [brute.beside_the_stated_error(*place, "yes", step=0.02) for place in places]
        total += (end - start) * brute.mean(at_each)
    given = {"separation_nm": separation, "layout": layout, "radar": "yes", "changeover_nm": 100}
    got = on_grid("vor_routes", **OPPOSITE, **given)["overlap_probability"]
    assert got == close(0.06 * total / 100, 1e-4)


@pytest.mark.parametrize(("side", "gap"), [("inside", 10), ("outside", 9)])
def test_a_turn_beside_a_leg_matches_a_drawing_and_a_sum(side, gap):
    length_nm, apart = brute.turn_beside_a_route(45, gap, 243)
    straight, *along = (gps_beside_normal(s, 70, "yes", count=1401) for s in (10, *apart))
    given = {"separation_nm": 10, "changeover_nm": 70, "radar": "yes", "rnav_side": side}
    got = riskcore.risk("vor_routes", **OPPOSITE, **GPS_NORMAL, **given, **once(45))
    assert got == close(200 * K * over_the_hour(straight, length_nm, along), 2e-4)


def limits(model, given, **earlier):
    """The minimum separation by default, and with the reports' simplifications."""
    return [riskcore.limit(model, "separation_nm", **given, **old).value for old in ({}, earlier)]


@pytest.mark.parametrize(
    ("angle_deg", "direction", "radar", "at_8_nm", "minimum", "with_mean"),
    [
        (30, "opposite", "yes", 1.44e-8, 8.31, 7.66),
        (45, "opposite", "yes", 2.83e-5, 9.10, 7.86),
        (70, "opposite", "yes", 1.30e-3, 9.76, 8.12),
        (70, "same", "yes", 2.43e-7, 8.28, 7.33),
        (45, "opposite", "no", 1.95e-4, 10.30, 8.95),
    ],
)
def test_turns_on_routes_match_a_separate_implementation(
    angle_deg, direction, radar, at_8_nm, minimum, with_mean
):
    """Its fourth risk is 1.3% below both ours and the drawing's, above."""
    given = {f"{direction}_direction_tracks": 1, "radar": radar, **once(angle_deg)}
    tolerance = 0.015 if direction == "same" else 0.01
    assert riskcore.risk("parallel_routes", separation_nm=8, **given) == close(at_8_nm, tolerance)
    got = limits("parallel_routes", given, turn_distance="mean")
    assert got == pytest.approx([minimum, with_mean], abs=0.006)


@pytest.mark.parametrize(
    ("changeover", "radar", "law", "at_10_nm", "minimum", "sampled"),
    [
        (20, "yes", "johnson_su", 2.71e-11, 10.50, 9.08),
        (50, "yes", "johnson_su", 1.005e-7, 22.99, 21.77),
        (130, "yes", "johnson_su", 3.27e-6, 33.36, 31.03),
        (50, "no", "johnson_su", 8.96e-8, 22.89, 21.67),
        (50, "yes", "normal", 1.11e-10, 10.57, 10.04),
    ],
)
def test_legs_match_a_separate_implementation(changeover, radar, law, at_10_nm, minimum, sampled):
    given = {**OPPOSITE, "changeover_nm": changeover, "radar": radar, "vor_error": law}
    got = on_grid("vor_routes", separation_nm=10, **given)["overlap_probability"]
    assert got == close(at_10_nm, 0.005)
    got = limits("vor_routes", given, sample_step_nm=5, radar_changeover_limit_nm=80)
    assert got == pytest.approx([minimum, sampled], abs=0.006)


@pytest.mark.parametrize(
    ("angle_deg", "at_4_nm", "minimum", "with_mean"),
    [
        (15, 3.337e-11, 3.595, 3.363),
        (30, 3.583e-4, 5.199, 3.921),
        (45, 7.561e-2, 6.181, 4.276),
        (70, 0.8751, 7.351, 4.736),
    ],
)
def test_corners_match_a_separate_implementation(angle_deg, at_4_nm, minimum, with_mean):
    model = "special_use_airspace"
    assert riskcore.risk(model, separation_nm=4, **once(angle_deg)) == close(at_4_nm, 2e-4)
    assert limits(model, once(angle_deg), turn_distance="mean") == [minimum, with_mean]


@pytest.mark.parametrize(
    ("model", "given"),
    [
        ("parallel_routes", {**OPPOSITE, "radar": "yes"}),
        ("vor_routes", {**OPPOSITE, "radar": "yes", "changeover_nm": 30}),
        ("special_use_airspace", {}),
    ],
)
def test_auto_is_along_if_sound_and_mean_as_published(model, given):
    settings = {"method": ["sound", "as_published"], "turn_distance": ["auto", "along", "mean"]}
    given = {**given, **settings, **once(45), "separation_nm": 9}
    sound, published = on_grid(model, **given)["risk"]
    assert sound[0] == sound[1] > sound[2]
    assert published[0] == published[2]
    assert reasons(model, **given)[4] == "not_the_published_turns"


def test_the_usual_range_widens_for_a_leg_that_needs_over_50_nm():
    given = {**OPPOSITE, "changeover_nm": 130}
    limit = riskcore.limit("vor_routes", "separation_nm", **given)
    assert (limit.status, limit.value > 50) == ("solved", True)
    around = [limit.value - 0.001, limit.value]
    failing, safe = riskcore.risk("vor_routes", separation_nm=around, **given)
    assert safe <= 5e-9 < failing


def test_the_defaults_of_the_first_release_are_accepted_where_they_have_no_effect():
    """Every file of format 1 records them."""
    given = {**OPPOSITE, "separation_nm": 8, "changeover_nm": 20, "sample_step_nm": 5}
    recorded = {"turn_distance": "mean", "radar_changeover_limit_nm": 80}
    assert riskcore.risk("vor_routes", **given, **recorded) == riskcore.risk("vor_routes", **given)
