"""Every parameter that can be solved for: its safe end, and how closely the solver must look."""

import numpy as np
import pytest

import riskcore
from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.points import Points
from riskcore.models.registry import get_model

TURNS = {"turn_angle_deg": 30, "turns_per_hour": 2}
BOTH_WAYS = {"same_direction_tracks": 1, "opposite_direction_tracks": 1}
LEG = {"vor_error": "normal", "layout": "splayed", "rnav_side": "outside", "changeover_nm": 70}
STRAIGHT = {
    "parallel_routes": {**BOTH_WAYS, "separation_nm": 8},
    "vor_routes": {**BOTH_WAYS, **LEG, "radar": "yes", "navigation": "gps", "separation_nm": 12},
    "special_use_airspace": {"separation_nm": 5},
    "route_containment": {},
}
SEARCHES = [(m, p.name) for m in STRAIGHT for p in get_model(m).parameters if p.search]


def settings_for(model_name, name, turning=True):
    settings = dict(STRAIGHT[model_name])
    if model_name == "route_containment":
        settings |= {} if name == "route_width_nm" else {"distance_nm": 3}
    elif turning:
        settings |= TURNS
    if name.endswith("_tracks"):
        settings["turns_per_hour"] = 0
    if name == "ground_speed_kt":  # in turns, the two effects of speed oppose each other
        settings["turns_per_hour"] = 0
    settings.pop(name, None)
    return settings


def from_the_safe_end(model_name, name, settings, count):
    """The possible values over the usual range, their risks, and the model's step."""
    model = get_model(model_name)
    parameter = model.parameter(name)
    search = parameter.search
    values = np.linspace(search.low, search.high, count)
    values = np.unique(values.round()) if parameter.numbers.whole else values
    values = values[:: 1 if search.safe_end == "low" else -1]
    given = with_defaults(model, settings | {name: search.high})
    row = {key: [model.parameter(key).read(raw)] for key, raw in given.items() if key != name}
    risk = evaluate(model, Points.of_grid(row | {name: values.tolist()}))["risk"]
    step = model.scan_step(Points.of_grid(row), name).item()
    return values[~np.isnan(risk)], risk[~np.isnan(risk)], step


@pytest.mark.parametrize(("model", "name"), SEARCHES)
def test_risk_rises_from_the_safe_end_to_a_limit_that_the_solver_finds(model, name):
    settings = settings_for(model, name)
    values, risk, _ = from_the_safe_end(model, name, settings, 5)
    assert risk[1] > risk[0]
    target = float(np.sqrt(risk[0] * risk[1]) or risk[1] / 2)
    limit = riskcore.limit(model, name, tls=target, **settings)
    assert limit.status == "solved"
    assert min(values[:2]) <= limit.value <= max(values[:2])
    assert riskcore.risk(model, **settings, **{name: limit.value}) <= target


@pytest.mark.parametrize("turning", [False, True])
@pytest.mark.parametrize("method", ["sound", "as_published"])
def test_risk_is_monotone_wherever_a_model_says_so(method, turning):
    checked = 0
    for model, name in SEARCHES:
        settings = settings_for(model, name, turning) | {"method": method}
        if np.isinf(from_the_safe_end(model, name, settings, 1)[2]):
            count = 4 if name in ("splay_angle_deg", "vor_half_width_nm") else 60
            _, risk, _ = from_the_safe_end(model, name, settings, count)
            assert np.all(np.diff(risk) >= -1e-7 * risk[1:]), (model, name)
            checked += 1
    assert checked > 15


NARROW = {"sigma_nm": 0.1}
TWO_PEAKS = {"sb_shape": 0.5, "sb_width_nm": 12}
SAME_WAY = {"same_direction_tracks": 1, "separation_nm": 8}


@pytest.mark.parametrize(
    ("model", "name", "settings"),
    [
        ("parallel_routes", "turn_angle_deg", {**SAME_WAY, "turns_per_hour": 1}),
        (
            "parallel_routes",
            "ground_speed_kt",
            {**BOTH_WAYS, **TURNS, **SAME_WAY, "turn_angle_deg": 20},
        ),
        (
            "parallel_routes",
            "separation_nm",
            {**BOTH_WAYS, **TURNS, "turn_angle_deg": 70, "own_rnp": NARROW, "other_rnp": NARROW},
        ),
        (
            "parallel_routes",
            "separation_nm",
            {**BOTH_WAYS, "own_rnp": TWO_PEAKS, "other_rnp": NARROW},
        ),
        ("vor_routes", "changeover_nm", {**STRAIGHT["vor_routes"], "sample_step_nm": 5}),
        (
            "vor_routes",
            "separation_nm",
            {**SAME_WAY, "method": "as_published", "changeover_nm": 70},
        ),
    ],
)
def test_where_risk_rises_and_falls_the_step_shows_it(model, name, settings):
    settings = {key: value for key, value in settings.items() if key != name}
    values, risk, step = from_the_safe_end(model, name, settings, 800)
    stride = int(step / abs(values[1] - values[0]))
    for sampled in (risk, *(risk[start::stride] for start in range(stride))):
        assert np.any(np.diff(sampled) < 0) and np.any(np.diff(sampled) > 0)


def test_the_sample_that_as_published_adds_at_each_mile_is_not_passed_over():
    """Risk meets the target at 16.5 NM, and jumps above it again at 17."""
    given = {"method": "as_published", "navigation": "gps", "changeover_nm": 110}
    given |= {"same_direction_tracks": 1, "spacing_nm": 20}
    before, after = riskcore.risk("vor_routes", separation_nm=[16.5, 17], **given)
    assert before < 5e-9 < after
    limit = riskcore.limit("vor_routes", "separation_nm", separation_nm=[16, 18], **given)
    assert limit.value == 17.095


def test_a_coarse_grid_does_not_pass_over_the_worst_turn():
    """Both ends of the grid meet the target."""
    given = {**SAME_WAY, "radar": "yes", "turns_per_hour": 1}
    assert np.all(riskcore.risk("parallel_routes", turn_angle_deg=[10, 90], **given) < 5e-9)
    limit = riskcore.limit("parallel_routes", "turn_angle_deg", turn_angle_deg=[10, 90], **given)
    assert limit.status == "solved"
    angles = [limit.value, limit.value + 0.001]
    safe, failing = riskcore.risk("parallel_routes", turn_angle_deg=angles, **given)
    assert safe <= 5e-9 < failing
