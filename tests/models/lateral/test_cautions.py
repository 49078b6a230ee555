"""What the lateral models say beside a result."""

import numpy as np
import pytest

import riskcore
from riskcore.models.evaluation import evaluate
from riskcore.models.points import Points
from riskcore.models.registry import get_model
from riskcore.study.sweep import read_sweep
from tests.models.calls import on_grid

OPPOSITE = {"opposite_direction_tracks": 1, "separation_nm": 8}
PLAIN = {
    "parallel_routes": OPPOSITE,
    "vor_routes": {**OPPOSITE, "changeover_nm": 20},
    "special_use_airspace": {"separation_nm": 8},
    "route_containment": {"distance_nm": 3},
}
GENTLE = {"turn_angle_deg": 20, "turns_per_hour": 1}
SHARP = {"turn_angle_deg": 70, "turns_per_hour": 1}
ARCS = "worst-case arcs"
NORMAL = "no tail for blunders"


def sweep(model, given):
    return read_sweep("mine", {"model": model, **PLAIN[model], **given})


@pytest.mark.parametrize(
    ("model", "given", "expected"),
    [
        *((model, {}, [NORMAL] * (model == "special_use_airspace")) for model in PLAIN),
        *((model, {"method": "as_published"}, ["for audit"]) for model in PLAIN),
        ("parallel_routes", GENTLE, [ARCS]),
        ("parallel_routes", {**SHARP, "turns_per_hour": 0}, []),
        ("parallel_routes", {**SHARP, "method": "as_published"}, ["for audit"]),
        ("vor_routes", SHARP, [ARCS, "a smaller angle can be worse"]),
        ("vor_routes", {"turn_angles_deg": [30, 45]}, [ARCS]),
        ("special_use_airspace", {**GENTLE, "turn_distance": "mean"}, [NORMAL, ARCS, "misses"]),
        ("vor_routes", {"sample_step_nm": 5}, ["worst end"]),
        ("vor_routes", {"radar": "yes", "radar_changeover_limit_nm": 10}, ["far end"]),
        ("vor_routes", {"vor_error": "normal"}, ["lighter tails"]),
        ("vor_routes", {"navigation": "gps"}, ["blunders"]),
        ("route_containment", {"navigation": "gps"}, ["blunders"]),
        ("parallel_routes", {"overtake_speed_kt": 50}, ["`overtake_speed_kt` has no effect"]),
        ("vor_routes", {"radar": "yes", "radar_changeover_limit_nm": 80}, ["has no effect"]),
        ("special_use_airspace", {"turn_distance": "mean"}, [NORMAL, "no effect without turns"]),
    ],
)
def test_each_caution_is_raised_where_it_applies(model, given, expected):
    said = sweep(model, given).cautions()
    assert len(said) == len(expected), said
    assert all(words in text for words, text in zip(expected, said, strict=True))


def test_the_figures_in_the_caution_on_turns_are_the_models():
    given = {**OPPOSITE, "radar": "yes", "turn_angle_deg": 70, "initiation_limit_nm": [20, 14]}
    risk = on_grid(
        "parallel_routes", **given, turns_per_hour=[0, 1], turn_distance=["along", "mean"]
    )["risk"]
    half = np.radians(35)
    share = np.outer([20, 14], [half / np.tan(half), 1]) * 2 / 500
    in_turn = risk[1] - (1 - share) * risk[0]
    assert in_turn[:, 0] / in_turn[:, 1] == pytest.approx([180_000, 19], rel=0.04)
    assert "180,000 times" in (text := sweep("parallel_routes", GENTLE).cautions()[0])
    assert "19 times" in text
    for limit_nm in (20, 14):
        model = "special_use_airspace"
        needed = riskcore.limit(model, "separation_nm", **SHARP, initiation_limit_nm=limit_nm)
        assert f"{np.ceil(10 * needed.value) / 10} NM" in sweep(model, GENTLE).cautions()[1]


def test_the_figures_in_the_caution_on_the_normal_law_are_the_models():
    normal = riskcore.limit("special_use_airspace", "separation_nm")
    (text,) = normal.cautions
    assert f"needs {normal.value} NM" in text
    for radar, words in (("yes", "with radar"), ("no", "without")):
        law = {"rnp": 1, "radar": radar}
        outside = on_grid("route_containment", **law, distance_nm=1)["tail_both_sides"]
        assert outside == pytest.approx(0.05, abs=0.005)
        # Twice the TLS, since airspace lies on one side only.
        needed = riskcore.limit("route_containment", "distance_nm", tls=1e-8, **law)
        assert f"{np.ceil(10 * needed.value) / 10} {words}" in text


OWN_LAW = {"sigma_nm": 1}


@pytest.mark.parametrize(
    ("model", "given"),
    [
        *((model, {}) for model in PLAIN),
        ("parallel_routes", {**GENTLE, "same_direction_tracks": 1}),
        ("parallel_routes", {"opposite_direction_tracks": 0, "same_direction_tracks": 1}),
        ("parallel_routes", {**GENTLE, "method": "as_published"}),
        ("vor_routes", {**GENTLE, "opposite_direction_tracks": 0, "same_direction_tracks": 1}),
        ("special_use_airspace", GENTLE),
        ("route_containment", {"navigation": OWN_LAW}),
    ],
)
def test_a_constant_is_idle_exactly_where_it_does_not_move_the_risk(model, given):

    found = sweep(model, given)
    for parameter in get_model(model).parameters:
        if isinstance(parameter.default, float) and not parameter.numbers.whole:
            axes = {**found.values, parameter.name: [parameter.default, 0.3 * parameter.default]}
            before, after = evaluate(found.model, Points.of_grid(axes))["risk"]
            assert (before == after) == (parameter.name in found.idle_parameters()), parameter.name
