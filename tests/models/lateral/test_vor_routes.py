import mpmath as mp
import numpy as np
import pytest

from riskcore.errors import InputError
from tests.models.calls import on_grid
from tests.models.lateral import exact
from tests.models.lateral.asking import close, reasons
from tests.models.lateral.brute import (
    SCALE,
    SHAPE,
    SHIFT,
    SIGMA,
    SKEW,
    bell,
    beside_the_stated_error,
)

USUAL = {"separation_nm": 8, "changeover_nm": 40, "same_direction_tracks": 1}
PUBLISHED = {"method": "as_published"}
TURNING = {
    "radar": "yes",
    "separation_nm": 10,
    "changeover_nm": 50,
    "turn_angle_deg": 45,
    "turns_per_hour": 2,
}


def outputs(**given):
    return on_grid("vor_routes", **USUAL | given)


def overlap(**given):
    return outputs(**given)["overlap_probability"]


def sampled(**given):
    return overlap(sample_step_nm=5, **given)


@pytest.mark.parametrize(("separation", "changeover"), [(8, 10), (20, 25), (12, 70)])
def test_gps_beside_a_normal_error_matches_its_closed_form(separation, changeover):
    """The first case is near 1e-247."""
    terms = [mp.npdf(separation, 0, mp.hypot(d / 32, 0.18)) for d in range(0, changeover, 5)]
    got = sampled(
        navigation="gps", vor_error="normal", separation_nm=separation, changeover_nm=changeover
    )
    assert got == close(float(0.06 * sum(terms) / len(terms)))


@pytest.mark.parametrize(("radar", "separation"), [("yes", 3.1), ("no", 9), ("no", 160)])
def test_rnav_beside_a_normal_error_matches_mpmath(radar, separation):
    """The last case is near 1e-233."""
    law = exact.RNP[2, radar]
    cuts = [0, law[3] / 2] + [separation + k / 2 for k in range(-4, 5)]
    at_5_nm = exact.integral(
        lambda y: exact.density(y, *law) * mp.npdf(separation - y, 0, 5 / 32), cuts
    )
    got = sampled(radar=radar, vor_error="normal", separation_nm=separation, changeover_nm=10)
    assert got == close(float(0.03 * (exact.density(mp.mpf(separation), *law) + at_5_nm)))


@pytest.mark.parametrize("separation", [2, 8, 200])
def test_gps_beside_the_stated_error_matches_mpmath(separation):
    """The two normal parts merge, which leaves one integral."""
    shift, scale, sigma = SHIFT / 8, SCALE / 8, mp.hypot(SIGMA / 8, 0.18)

    def integrand(x):
        u = (x - shift) / scale
        su = SHAPE / (scale * mp.sqrt(1 + u**2)) * mp.npdf(SKEW + SHAPE * mp.asinh(u))
        return su * mp.npdf(separation - x, 0, sigma)

    at_5_nm = exact.integral(integrand, [separation + k / 4 for k in range(-16, 12)])
    got = sampled(navigation="gps", separation_nm=separation, changeover_nm=10)
    assert got == close(float(0.03 * (mp.npdf(separation, 0, 0.18) + at_5_nm)))


@pytest.mark.parametrize("separation", [4, 8.3, 30])
def test_rnav_beside_the_stated_error_matches_a_double_sum(separation):
    """Trapezoids over the normal scores of both Johnson laws, in another order than the model's."""
    total = float(exact.density(mp.mpf(separation), *exact.RNP[2, "yes"]))
    total += sum(beside_the_stated_error(separation, distance, "yes") for distance in (5, 10, 15))
    assert sampled(radar="yes", separation_nm=separation, changeover_nm=20) == close(0.015 * total)


def test_splay_radar_and_a_part_step_match_the_closed_form():
    d = np.arange(0, 80, 5)
    apart = 8 + np.maximum(d * np.tan(np.radians(4.5)) - 4, 0)
    terms = 0.06 * bell(apart, np.hypot(np.minimum(d / 32, 2), 0.18))
    got = sampled(
        radar="yes", navigation="gps", vor_error="normal", layout="splayed",
        changeover_nm=[77, 80, 130], radar_changeover_limit_nm=80,
    )  # fmt: skip
    assert got == close([terms @ np.r_[[5] * 15, 2] / 77, terms.mean(), terms.mean()])


def test_a_finer_step_rises_to_the_integral_over_the_leg():
    whole_leg = exact.integral(
        lambda d: 0.06 * mp.npdf(8, 0, mp.hypot(d / 32, 0.18)) / 40, range(0, 41, 5)
    )
    got = overlap(navigation="gps", vor_error="normal", sample_step_nm=[1, 0.5, 0.25])
    assert got[0] < got[1] < got[2] < whole_leg
    extrapolated = got @ [1, -6, 8] / 3  # Richardson, to a step of zero
    assert extrapolated == close(float(whole_leg), rel=1e-3)


def test_the_rate_is_exposures_times_k_times_overlap():
    got = outputs(same_direction_tracks=2, opposite_direction_tracks=1, spacing_nm=20)
    assert got["risk"] == close((1000 + 200) / 20 * (1 + 0.5**0.5) * got["overlap_probability"])


def test_outside_a_turn_is_inside_one_with_a_mile_less():
    """440-26, scenario 3. 12.5 turns of 45 degrees fill the hour."""
    turning = {"turn_angle_deg": 45, "turns_per_hour": 12.5, "turn_distance": "mean"}
    outside = outputs(**turning, rnav_side="outside", separation_nm=10)["risk"]
    assert outside == close(outputs(**turning, separation_nm=9)["risk"])
    assert outside > outputs(separation_nm=9)["risk"]


def test_own_vor_errors_with_the_reports_constants_are_the_built_in_ones():
    normal = {"sigma_nm": 1.25, "at_distance_nm": 40, "radar_limit_nm": 64}
    stated = {"sigma_nm": SIGMA, "at_distance_nm": 40, "radar_limit_nm": 63.26}
    stated |= {"su_skew": SKEW, "su_shape": SHAPE, "su_shift_nm": SHIFT, "su_scale_nm": SCALE}
    got = overlap(radar="yes", changeover_nm=80, vor_error=["normal", "auto", normal, stated])
    assert got[2:] == close(got[:2])


@pytest.mark.parametrize(
    ("given", "output", "printed"),
    [
        ({"radar": "yes", "changeover_nm": 10}, "overlap_probability", 8.5e-15),
        ({"radar": "yes", "separation_nm": 12, "changeover_nm": 80}, "overlap_probability", 1.4e-9),
        ({**TURNING, "rnav_side": "inside"}, "risk", 4.7e-9),
        ({**TURNING, "rnav_side": "outside"}, "risk", 1.1e-7),
        ({"changeover_nm": 20}, "overlap_probability", 3.0e-13),
        ({"changeover_nm": 70}, "overlap_probability", 7.8e-7),
        ({"separation_nm": 10, "changeover_nm": 90}, "overlap_probability", 6.7e-8),
        (
            {"layout": "splayed", "separation_nm": 12, "changeover_nm": 70},
            "overlap_probability",
            6.1e-11,
        ),
        ({"navigation": "gps", "changeover_nm": 10}, "overlap_probability", 1.3e-246),
    ],
)
def test_as_published_gives_the_print(given, output, printed):
    """Cells of 440-26 (with radar) and 450-54 (without), to the 10% that counts as agreeing."""
    assert outputs(**PUBLISHED, **given)[output] == close(printed, rel=0.1)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"changeover_nm": [80, 81]}, "forbidden_layout"),
        ({"radar": ["yes", "no"], "changeover_nm": 90}, "forbidden_layout"),
        ({"layout": ["splayed", "straight"], "changeover_nm": 90}, "forbidden_layout"),
        (
            {"turn_angle_deg": 70, "turns_per_hour": 1, "separation_nm": [20, 21]},
            "inner_arc_does_not_fit",
        ),
        (
            {
                "turn_angle_deg": 20,
                "turns_per_hour": 1,
                "separation_nm": 1,
                "rnav_side": ["inside", "outside"],
            },
            "paths_cross",
        ),
        ({**PUBLISHED, "vor_error": ["normal", "johnson_su"]}, "not_the_published_law"),
        ({**PUBLISHED, "changeover_nm": [10, 5]}, "not_the_published_samples"),
        ({**PUBLISHED, "sample_step_nm": [5, 10]}, "not_the_published_samples"),
        (
            {
                **PUBLISHED,
                "radar": "yes",
                "turn_angle_deg": 70,
                "turns_per_hour": 1,
                "separation_nm": [7, 6],
            },
            "below_fitted_range",
        ),
    ],
)
def test_the_second_of_two_points_is_impossible(given, expected):
    assert reasons("vor_routes", **USUAL | given) == [None, expected]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({**PUBLISHED, "vor_error": "johnson_su"}, "has the normal VOR error"),
        ({"rnav_side": "outside"}, "rnav_side has no effect"),
        ({"outside_buffer_nm": 2}, "outside_buffer_nm has no effect"),
        ({"splay_angle_deg": 3}, "splay_angle_deg has no effect"),
        ({"radar_changeover_limit_nm": 100}, "radar_changeover_limit_nm has no effect"),
        ({"vor_error": {"sigma_nm": 1, "at_distance_nm": 9, "radar_limit_nm": 9}}, "no effect"),
        ({"vor_error": {"sigma_nm": 1, "at_distance_nm": 9, "su_skew": 0}}, "su_shape. is missing"),
    ],
)
def test_contradictions_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        outputs(**given)
