"""The cells of the four FAA reports, as points of the models."""

from collections.abc import Callable
from dataclasses import replace

from riskcore.models.values import Value
from riskcore.published.family import Cell, Family, Reading, setting
from riskcore.published.wanted import ANY, OneOf, Query, Wanted

RATES = ("collisions_per_hour", "penetrations_per_hour")
_OUTPUTS = dict.fromkeys(RATES, "risk") | {
    "probability_per_exposure": "overlap_probability",
    "probability_per_exposure_1": "overlap_probability",
    "probability_per_exposure_2": "second_overlap_probability",
    "exposures_per_hour_1": "first_exposures_per_hour",
    "exposures_per_hour_2": "second_exposures_per_hour",
}
# 450-54 states no target, and takes those of 450-51, which it follows on from.
_TARGETS = {"440-26": (1e-8, 1e-9)} | dict.fromkeys(("440-25", "450-51", "450-54"), (5e-9, 1e-9))

# 450-51: the route's RNP, then each neighbour's with o (opposite) or s (same direction).
_SCENARIOS = {
    "2-1": "1 1o", "3-1": "1 1s", "4-1": "1 1o 1o", "5-1": "1 1s 1s", "6-1": "1 1o 1s",
    "2-2": "2 2o", "3-2": "2 2s", "4-2": "2 2o 2o", "5-2": "2 2s 2s", "6-2": "2 2o 2s",
    7: "1 2o", 8: "1 2s", 9: "2 1s 1s", 10: "1 2s 2s", 11: "1 1s 2s", 12: "2 1s 2s",
    13: "2 1o 1o", 14: "1 2o 2o", 15: "1 1o 2o", 16: "2 1o 2o", 17: "2 1o 1s",
    18: "1 2o 2s", 19: "1 1o 2s", 20: "2 1o 2s", 21: "1 2o 1s", 22: "2 2o 1s",
}  # fmt: skip
_NO_TURNS: dict[str, Wanted] = {"turn_angle_deg": ANY, "turns_per_hour": OneOf(("none", 0.0))}
# Overlap is the same whatever the traffic.
_ONE_NEIGHBOUR: dict[str, Wanted] = {"same_direction_tracks": 1.0, "spacing_nm": ANY}


def _query(cell: Cell, where: dict[str, Wanted]) -> Query:
    return Query(_OUTPUTS.get(cell.quantity, cell.quantity), where)


def _route(cell: Cell, **assumed: Wanted) -> Query:
    """The query of a cell whose columns are parameters, apart from `direction`."""
    where = {**cell.inputs, **assumed}
    if direction := where.pop("direction", None):
        where[f"{direction}_direction_tracks"] = 1.0
    if not where.get("turns_per_hour"):
        where |= _NO_TURNS
    if cell.quantity in ("overlap_probability", "tcv_probability"):
        where |= _ONE_NEIGHBOUR
    return _query(cell, where)


def _under_radar(cell: Cell) -> Query:
    return _route(cell, radar="yes")


def _scenario(cell: Cell) -> Query:
    where: dict[str, Wanted] = {**cell.inputs, **_NO_TURNS}
    own, *neighbours = _SCENARIOS[where.pop("scenario")].split()
    where |= {"own_rnp": float(own), "other_rnp": float(neighbours[0][0])}
    for direction in ("same", "opposite"):
        count = sum(neighbour.endswith(direction[0]) for neighbour in neighbours)
        where[f"{direction}_direction_tracks"] = float(count)
    if len(neighbours) == 2:
        seconds = {
            "second_rnp": (float(neighbours[1][0]), "other_rnp"),
            "second_separation_nm": (cell.number("second_separation_nm"), "separation_nm"),
        }
        for name, (value, first) in seconds.items():
            where[name] = OneOf(("same", value)) if value == where[first] else value
    return _query(cell, where)


def _radar_turns(cell: Cell) -> Query:
    if cell.quantity != "initiation_distance_nm":
        return _under_radar(cell)
    where: dict[str, Wanted] = {**cell.inputs, **_ONE_NEIGHBOUR}
    where["outer_speed_kt"] = where.pop("ground_speed_kt")
    return _query(cell, where | {"radar": "yes", "separation_nm": 8.0, "turns_per_hour": 0.0})


def _airspace(cell: Cell) -> Query:
    if cell.quantity != "mean_distance_nm":
        return _route(cell)
    return _query(cell, {**cell.inputs, "turns_per_hour": 0.0})


def _explain_radar_vor(cell: Cell) -> str:
    if cell.number("changeover_nm") == 60:
        return (
            "follows Table 2.1.1 at 60 NM, whose entries for 8 and 10 NM are unexplained "
            "but contradict nothing"
        )
    if cell.inputs.get("turns_per_hour"):
        return "unexplained; overlap in a turn comes from an inferred cubic"
    return "unexplained"


def _explain_splayed(cell: Cell) -> str:
    if cell.number("changeover_nm") > 5 * cell.number("separation_nm") + 20:
        return "unexplained; the print runs low on legs longer than 5 times the separation + 20 NM"
    return "unexplained"


AS_PUBLISHED = Reading("as_published", setting(method="as_published"), scored=True)
SOUND = Reading("sound", sound=True)
SOUND_NORMAL = Reading("sound, normal VOR error", setting(vor_error="normal"))


def _also(reading: Reading, **auto_means: Value) -> Reading:
    """The same reading, in which each `auto` may also be spelt out."""
    spellings = {name: OneOf(("auto", value)) for name, value in auto_means.items()}
    return replace(reading, changes=lambda cell: {**reading.changes(cell), **spellings})


_PUBLISHED_TURNS = _also(AS_PUBLISHED, turn_distance="mean")
_SOUND_TURNS = _also(SOUND, turn_distance="along")
_READINGS = {
    "route_containment": (AS_PUBLISHED, SOUND),
    "parallel_routes": (_PUBLISHED_TURNS, _SOUND_TURNS),
    "special_use_airspace": (_PUBLISHED_TURNS, _SOUND_TURNS),
    "vor_routes": (
        _also(
            _PUBLISHED_TURNS, vor_error="normal", sample_step_nm=5.0, radar_changeover_limit_nm=80.0
        ),
        _also(_SOUND_TURNS, vor_error="johnson_su"),
        _also(SOUND_NORMAL, turn_distance="along"),
    ),
}


def _family(
    report: str, title: str, model: str, files: str, query: Callable[[Cell], Query] = _route
) -> Family:
    return Family(
        f"FAA {report}",
        title,
        model,
        tuple(f"faa_{report.replace('-', '_')}_{name}" for name in files.split()),
        query,
        _READINGS[model],
        _TARGETS[report],
    )


def _vor_layout(layout: str) -> Family:
    family = _family("450-54", f"{layout} layout", "vor_routes", "rates overlap")
    return replace(family, keep=lambda cell: cell.inputs["layout"] == layout)


def _as_printed(cell: Cell) -> Query:
    return _query(cell, dict(cell.inputs))


_TURN_FILES = "turn_rates worked_examples turn_initiation"
FAMILIES = (
    _family("440-25", "turns under radar", "parallel_routes", _TURN_FILES, _radar_turns),
    _family("450-51", "tail areas", "route_containment", "tails", _as_printed),
    _family("450-51", "overlap", "parallel_routes", "overlap"),
    _family("450-51", "hourly tables", "parallel_routes", "hourly_rates", _scenario),
    replace(
        _family("440-26", "straight routes", "vor_routes", "overlap straight_rates", _under_radar),
        explain=_explain_radar_vor,
    ),
    replace(
        _family("440-26", "Appendices C and D", "vor_routes", "turns", _under_radar),
        explain=_explain_radar_vor,
    ),
    _family(
        "440-26", "special use airspace", "special_use_airspace", "sua sua_distance", _airspace
    ),
    _vor_layout("straight"),
    replace(_vor_layout("splayed"), explain=_explain_splayed),
    _family("450-54", "impromptu routes", "route_containment", "impromptu", _as_printed),
)
