"""When a result of the circular's models deserves doubt, and where a parameter has no effect."""

from riskcore.models.caution import Caution, Idle
from riskcore.models.circular343.laws.intervention import Law, Times
from riskcore.models.circular343.laws.navigation import LADDER_NM, least_onp_nm
from riskcore.models.circular343.laws.separation import AnyHistogram, Histogram
from riskcore.models.circular343.tracks import band_deg
from riskcore.models.values import Value

_SMALL_ONP_NM = 0.5  # from here on, the aircraft's size changes the overlap by under 1%
_ENOUGH_TIMES = 300  # fewer may well miss what happens once in a hundred


def _slight_angle_at_small_onp(
    angle_deg: Value, rnp_nm: float, onp: Value, onp_ladder_nm: tuple[float, ...]
) -> bool:
    slight = 0 < band_deg(angle_deg)[0] < 1
    return slight and least_onp_nm(rnp_nm, onp, onp_ladder_nm) < _SMALL_ONP_NM


def _few_measured_times(tau_model: Value) -> bool:
    if not isinstance(tau_model, Times) or tau_model.weights is not None:
        return False
    return len(tau_model.times_min) < _ENOUGH_TIMES


def _starts_far_out(law: Value, minimum: float) -> bool:
    """Whether a histogram's first pair is about as far above the minimum as that is above 0."""
    if not isinstance(law, AnyHistogram):
        return False
    edges = law.edges_nm if isinstance(law, Histogram) else law.edges_min
    first = next(edge for edge, weight in zip(edges, law.weights, strict=False) if weight > 0)
    return first >= minimum / 2


def _absolute_edges(key: str) -> str:
    return (
        f"`{key}` count from the minimum, so this `separation_law` puts no pair near it. "
        "If the edges are whole separations, subtract the minimum from each."
    )


NAVIGATION = (
    Caution(
        "A fixed `onp` leaves out better navigation, which can raise the risk many times over. "
        "Use `onp: worst` for a safety case.",
        lambda onp: onp != "worst",
    ),
    Caution(
        "`onp` is above `rnp_nm`, so these aircraft navigate worse than they are approved to. "
        "Lower `onp`, or raise `rnp_nm`.",
        lambda onp, rnp_nm: isinstance(onp, float) and onp > rnp_nm,
    ),
    Caution(
        f"`onp_ladder_nm` stops above {min(LADDER_NM)} NM, and better navigation can raise the "
        "risk. Add smaller rungs, or leave it out.",
        lambda onp, onp_ladder_nm: onp == "worst" and min(onp_ladder_nm) > min(LADDER_NM),
    ),
)
INTERVENTION = (
    Caution(
        "With your own `tau_model`, `pairs_per_hour` is 1, where the default model mod2 has 4. "
        "Risk is in proportion to it: set `pairs_per_hour`.",
        lambda tau_model, pairs_per_hour: isinstance(tau_model, Law) and pairs_per_hour == "model",
    ),
    Caution(
        f"`tau_model` has under {_ENOUGH_TIMES} measured times and no tail beyond the longest, "
        "which tends to understate the risk. Measure more, or give `weights` with a long time.",
        _few_measured_times,
    ),
)
CROSSING = (
    Caution(
        "The circular puts the intersection one reporting interval ahead, which can understate "
        "the risk. Compare `intersection: averaged` (from 5 degrees) or `intersection: worst`.",
        lambda angle_deg, intersection: angle_deg != 0 and intersection == "circular",
    ),
    Caution(
        "`intersection: averaged` leaves out pairs that the overtaking speed closes before a "
        "controller could intervene. Compare `intersection: worst`.",
        lambda angle_deg, intersection, overtake_speed_kt: (
            angle_deg != 0 and intersection == "averaged" and overtake_speed_kt > 0
        ),
    ),
    Caution(
        f"Under 1 degree at an ONP under {_SMALL_ONP_NM} NM, the model leaves out the aircraft's "
        "size and may give as little as 0.6 of the true risk. Allow for that, and compare "
        "`angle_deg: 0`.",
        _slight_angle_at_small_onp,
    ),
    Caution(
        "With an offset, risk peaks at a narrow angle that a band of listed angles may miss. "
        "Search the band, as in `angle_deg: {worst: [1, 90]}`.",
        lambda angle_deg, offset_nm: (
            isinstance(angle_deg, float) and angle_deg > 0 and offset_nm != 0
        ),
        banded="angle_deg",
    ),
)
SPEED_BINS = (
    Caution(
        "`speed_bin_kt` imitates the circular's coarse grid of speeds, and may move the risk "
        "either way. Leave it out for the converged result.",
        lambda speed_bin_kt: speed_bin_kt != "none",
    ),
    Caution(
        "With speed bins and a histogram, `intersection_search: scan` can miss the highest peak "
        "and understate the risk many times over. Leave it out.",
        lambda angle_deg, intersection, intersection_search, speed_bin_kt, separation_law: (
            (intersection, intersection_search) == ("worst", "scan")
            and angle_deg != 0
            and speed_bin_kt != "none"
            and separation_law != "uniform"
        ),
    ),
)
EDGES_NM = Caution(
    _absolute_edges("edges_nm"),
    lambda separation_law, separation_nm: _starts_far_out(separation_law, separation_nm),
)
EDGES_MIN = Caution(
    _absolute_edges("edges_min"),
    lambda separation_law, separation_min: _starts_far_out(separation_law, separation_min),
)

IDLE_IN_ALL = (
    Idle("rnp_nm", "where `onp` is a number", lambda onp: isinstance(onp, float)),
    Idle("onp_ladder_nm", "unless `onp` is `worst`", lambda onp: onp != "worst"),
    Idle(
        "speed_scale_kt", "where `speed_law` is a mixture", lambda speed_law: speed_law != "laplace"
    ),
)
IDLE_SEARCH = Idle(
    "intersection_search",
    "without `intersection: worst` on crossing tracks",
    lambda angle_deg, intersection: angle_deg == 0 or intersection != "worst",
)


def idle_on_same_track(name: str) -> Idle:
    return Idle(name, "on the same track, where `angle_deg` is 0", lambda angle_deg: angle_deg == 0)


def idle_in_level_flight(span_name: str) -> tuple[Idle, ...]:
    """What the distance-based and the time-based model share. They name the span differently."""
    return (
        *IDLE_IN_ALL,
        idle_on_same_track("intersection"),
        Idle(
            span_name,
            "where `separation_law` is a histogram",
            lambda separation_law: separation_law != "uniform",
        ),
        Idle(
            "aircraft_height_nm",
            "where `vertical_speed_kt` is 0",
            lambda vertical_speed_kt: vertical_speed_kt == 0,
        ),
    )
