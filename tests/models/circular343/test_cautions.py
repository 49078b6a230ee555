import pytest

from riskcore.models.registry import get_model
from riskcore.study.sweep import read_sweep
from tests.models.calls import on_grid

SPEEDS = {"rnp_nm": 2, "speed_scale_kt": 5.5, "speed_limit_kt": 75, "interval_min": 14}
ORDINARY = {
    "longitudinal": SPEEDS | {"separation_nm": 20},
    "reciprocal": SPEEDS | {"separation_nm": 20},
    "time_based": SPEEDS | {"separation_min": 2.5},
}
OWN_TIMES = {"times_min": [4, 10.5, 13.5], "weights": [0.9025, 0.0475, 0.05]}
SHARES = [0.04, 0.16, 0.8]
FROM_0_NM = {"edges_nm": [0, 10, 50, 250], "weights": SHARES}
FROM_0_MIN = {"edges_min": [0, 1, 6, 30], "weights": SHARES}
WORST_PLACE = {"intersection": "worst"}


def cautions(model, given, banded=()):
    return read_sweep("doubt", {"model": model} | ORDINARY[model] | given).cautions(banded=banded)


@pytest.mark.parametrize(
    "model, given",
    [
        *((model, {}) for model in ORDINARY),
        ("longitudinal", {"offset_nm": [0, 1, "random"], "tau_model": ["mod1", "eq39"]}),
        ("longitudinal", {"tau_model": OWN_TIMES, "pairs_per_hour": 1}),
        ("longitudinal", {"separation_law": FROM_0_NM, "overtake_speed_kt": 20}),
        ("longitudinal", {"separation_law": ["uniform", FROM_0_NM], "separation_span_nm": 100}),
        ("longitudinal", {"angle_deg": 45, "intersection": "averaged"}),
        ("longitudinal", {"angle_deg": 1, **WORST_PLACE}),
        ("time_based", {"speed_law": ["laplace", "eq17"], "separation_law": FROM_0_MIN}),
    ],
)
def test_a_sound_question_has_no_caution(model, given):
    assert cautions(model, given) == []


IN_ALL = [
    ({"onp": "rnp"}, "Use `onp: worst`"),
    ({"onp": 1}, "Use `onp: worst`"),
    ({"onp_ladder_nm": [0.5, 1]}, "Add smaller rungs"),
    ({"speed_law": "eq17"}, "`speed_scale_kt` has no effect"),
]
IN_LEVEL_FLIGHT = [
    ({"angle_deg": 45}, "`intersection: averaged`"),
    ({"angle_deg": {"worst": [1, 90]}}, "`intersection: averaged`"),
    ({"angle_deg": 0.1, **WORST_PLACE}, "0.6 of the true risk"),
    ({"angle_deg": {"worst": [0.1, 5]}, **WORST_PLACE}, "0.6 of the true risk"),
    ({"angle_deg": 45, "intersection": "averaged", "overtake_speed_kt": 40}, "overtaking speed"),
    ({"tau_model": OWN_TIMES}, "`pairs_per_hour` is 1"),
    ({"tau_model": {"shape": 4, "scale_min": 1}}, "`pairs_per_hour` is 1"),
    ({"tau_model": {"times_min": [3, 4, 6]}, "pairs_per_hour": 4}, "no tail"),
    (WORST_PLACE, "`intersection` has no effect"),
]


@pytest.mark.parametrize(
    "model, given, words",
    [
        *((model, *case) for model in ORDINARY for case in IN_ALL),
        *((model, *case) for model in ("longitudinal", "time_based") for case in IN_LEVEL_FLIGHT),
        ("longitudinal", {"speed_bin_kt": 5}, "converged"),
        ("longitudinal", {"separation_law": FROM_0_NM | {"edges_nm": [20, 30, 70, 270]}}, "count"),
        ("longitudinal", {"separation_law": {"edges_nm": [0, 20, 50], "weights": [0, 1]}}, "count"),
        ("time_based", {"separation_law": FROM_0_MIN | {"edges_min": [2.5, 4, 9, 33]}}, "count"),
        ("longitudinal", {"separation_law": FROM_0_NM, "separation_span_nm": 90}, "no effect"),
    ],
)
def test_a_doubt_gets_its_one_caution(model, given, words):
    (text,) = cautions(model, given)
    assert words in text


def test_an_onp_above_the_rnp():
    above, within = (cautions("longitudinal", {"onp": onp}) for onp in (3, 2))
    (text,) = set(above) - set(within)
    assert "above `rnp_nm`" in text


def test_a_slight_angle_is_sound_where_navigation_errors_dwarf_the_aircraft():
    given = {"angle_deg": 0.1, "onp": "rnp", **WORST_PLACE}
    assert not any("true risk" in text for text in cautions("longitudinal", given))


@pytest.mark.parametrize(
    "offset, banded, count", [(2, ["angle_deg"], 1), (2, [], 0), (0, ["angle_deg"], 0)]
)
def test_a_band_of_listed_angles_with_an_offset(offset, banded, count):
    given = {"angle_deg": [1, 5, 90], "offset_nm": offset, **WORST_PLACE}
    assert sum("{worst: [1, 90]}" in t for t in cautions("longitudinal", given, banded)) == count


# Each parameter that can be idle: settings that make it so, and two of its values.
IDLE = {
    "rnp_nm": ({"onp": 1}, [2, 4]),
    "onp_ladder_nm": ({"onp": "rnp"}, [(0.1,), (0.5,)]),
    "speed_scale_kt": ({"speed_law": "eq17"}, [2, 8]),
    "intersection": ({}, ["circular", "worst"]),
    "intersection_search": ({"angle_deg": 20}, ["quick", "scan"]),
    "speed_kt": ({}, [300, 500]),
    "aircraft_height_nm": ({"vertical_speed_kt": 0}, [0.01, 0.02]),
    "separation_span_nm": ({"separation_law": FROM_0_NM}, [20, 200]),
    "separation_span_min": ({"separation_law": FROM_0_MIN}, [2, 20]),
}


@pytest.mark.parametrize(
    "model, name", [(model, rule.name) for model in ORDINARY for rule in get_model(model).idle]
)
def test_what_is_declared_idle_changes_nothing(model, name):
    settings, values = IDLE[name]
    given = ORDINARY[model] | settings | {name: values}
    assert name in read_sweep("idle", given | {"model": model}).idle_parameters()
    first, second = on_grid(model, **given)["risk"]
    assert first == second > 0
