"""How the penetration tables of 440-26 and 450-54 depart from the sound method."""

from collections.abc import Callable
from typing import Any

import numpy as np

from riskcore.models.lateral import turns
from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.laws import Normal
from riskcore.models.points import Floats, Points


def airspace_probability(
    points: Points,
    flags: Flags,
    tail: Callable[[Points, Floats], Floats],
    distance_in_turn: Callable[[turns.Turn, Flags], Floats],
) -> Floats:
    """Inferred: 440-26 averages the distance over the hour, where it should average the risk."""
    straight_nm = points.numbers("separation_nm")
    return tail(points, turns.hour_mean(points, flags, straight_nm, distance_in_turn))


def impromptu_probability(
    navigation: Any, radar: str, distance_nm: Floats, both_tails: Floats
) -> Floats:
    """The chance of being beyond either boundary, as in Tables 5 and 6 of 450-54.

    Inferred, and weakly: Table 5 has the tail of the RNP 1 radar law with the boundary 1 NM nearer,
    and Table 6 twice the GPS sigma. The tables hold no other case, so those keep `both_tails`.
    """
    if navigation == "gps":
        return 2 * Normal(0.36).tail(distance_nm)
    if navigation in ("rnav2", 2.0) and radar == "no":
        return np.minimum(0.0566 * np.exp(-(distance_nm - 1) / 0.2), 1)
    return both_tails
