"""The cells of ICAO Circular 343 and of PANS-ATM 5.4.2.9, as points of the models."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from riskcore.published.family import Cell, Family, Reading, setting
from riskcore.published.wanted import ANY, Query, Wanted, WorstOf

CIRCULAR = "ICAO Circular 343"
_TLS = (5e-9,)
# Inferred: the only angles behind each printed column.
_PRINTED_ANGLES = {"1-90": (1.0, 5.0, 90.0), "5-90": (5.0, 90.0), "5-45": (5.0,)}


def _asking(output: str, **assumed: Wanted) -> Callable[[Cell], Query]:
    return lambda cell: Query(output, {**cell.inputs, **assumed})


def _crossing(cell: Cell) -> Query:
    where: dict[str, Wanted] = dict(cell.inputs)
    where["angle_deg"] = WorstOf(_PRINTED_ANGLES[str(where.pop("angle_band_deg"))])
    return Query("limit", where)


def _whole_band(cell: Cell) -> Mapping[str, Wanted]:
    ends = str(cell.inputs["angle_band_deg"]).split("-")
    return {"angle_deg": WorstOf(tuple(map(float, ends)), between=True)}


def _explain_crossing(cell: Cell) -> str:
    if cell.number("rnp_nm") == 0.05:
        return "unexplained; the print scatters at RNP 0.05"
    return "unexplained"


BINNED = Reading("5 kt bins", setting(speed_bin_kt=5.0), scored=True)
CONVERGED = Reading("converged", scored=True, sound=True)
WHOLE_BAND = Reading("whole band", _whole_band, sound=True)

SAME_TRACK = Family(
    CIRCULAR,
    "section 3.17, same track",
    "longitudinal",
    ("icao_343_same_track",),
    _asking("limit"),
    (CONVERGED, BINNED),
    _TLS,
    ceiling_min=30,
)
CROSSING = Family(
    CIRCULAR,
    "section 3.18, crossing tracks",
    "longitudinal",
    ("icao_343_crossing",),
    _crossing,
    (Reading("converged", scored=True), BINNED, WHOLE_BAND),
    _TLS,
    ceiling_min=30,
    explain=_explain_crossing,
)


def _sensitivity(table: str, title: str, explanation: str = "unexplained") -> Family:
    return replace(
        SAME_TRACK,
        title=f"Table {table}, {title}",
        files=("icao_343_sensitivity",),
        readings=(CONVERGED,),
        keep=lambda cell: cell.table == table,
        explain=lambda cell: explanation,
    )


# No convention was inferred from these two tables, so they test the model out of sample.
OUT_OF_SAMPLE = (
    _sensitivity("3.9", "no offset", "unexplained; the whole table is shorter than computed"),
    _sensitivity("3.10", "1 NM offset"),
)
RECIPROCAL = Family(
    CIRCULAR,
    "Table 3.12, reciprocal tracks",
    "reciprocal",
    ("icao_343_reciprocal",),
    _asking("limit", speed_scale_kt=6.5, speed_limit_kt=100.0),
    (CONVERGED,),
    _TLS,
    ceiling_min=30,
    explain=lambda cell: "unexplained; the circular gives no formula for reciprocal tracks",
)
RECIPROCAL_RISKS = Family(
    CIRCULAR,
    "Table 3.13, reciprocal tracks",
    "reciprocal",
    ("icao_343_reciprocal_risk",),
    _asking("risk", onp="rnp", speed_limit_kt=100.0),
    (CONVERGED,),
    _TLS,
)
EARLIER_RISKS = Family(
    CIRCULAR,
    "Table 3.14, same track",
    "longitudinal",
    ("icao_343_risk_values",),
    _asking("risk"),
    (CONVERGED,),
    _TLS,
)

# PANS-ATM gives no inputs, so each reading is a set of assumptions and none is scored.
MACH_ASSIGNED = Reading(
    "Mach assigned", setting(speed_scale_kt=2.5, speed_limit_kt=50.0), sound=True
)
MACH_FREE = Reading("Mach not assigned", setting(speed_scale_kt=5.5, speed_limit_kt=75.0))
_EARLIER: dict[str, Wanted] = {"speed_scale_kt": 5.82, "speed_limit_kt": 100.0, "tau_model": "mod0"}
EARLIER_SPEEDS = Reading("earlier speed law", setting(**_EARLIER))
EARLIER_ASSESSMENTS = Reading("as Table 3.14", setting(**_EARLIER, onp="rnp", pairs_per_hour="1/T"))
EQ_17 = Reading(
    "eq. 17",
    setting(speed_law="eq17", speed_scale_kt=ANY, speed_limit_kt=50.0, tau_model="mod0"),
)
PANS_ATM = tuple(
    Family(
        "ICAO PANS-ATM",
        f"{kind}-based minima",
        model,
        (f"icao_pans_atm_{kind}",),
        _asking("limit"),
        (MACH_ASSIGNED, MACH_FREE, EARLIER_SPEEDS, own_reading),
        _TLS,
        ceiling_min=60,
    )
    for kind, model, own_reading in (
        ("distance", "longitudinal", EARLIER_ASSESSMENTS),
        ("time", "time_based", EQ_17),
    )
)

INTERVALS = (SAME_TRACK, CROSSING, *OUT_OF_SAMPLE, RECIPROCAL)
RISKS = (RECIPROCAL_RISKS, EARLIER_RISKS)
FAMILIES = (*INTERVALS, *RISKS, *PANS_ATM)
