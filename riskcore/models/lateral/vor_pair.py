"""The sound method for an RNAV track beside a VOR track."""

import math
from typing import Any

import numpy as np

from riskcore.models.lateral import traffic
from riskcore.models.lateral.flags import Flags, Mask
from riskcore.models.lateral.laws import Density
from riskcore.models.lateral.navigation import error_law
from riskcore.models.lateral.overlap import sum_density
from riskcore.models.lateral.route_risk import Method
from riskcore.models.lateral.turns import Turn
from riskcore.models.lateral.vor_error import VOR_ERRORS, NormalVorError
from riskcore.models.points import Floats, Points

_LAWS = ("navigation", "vor_error", "radar", "sample_step_nm")
_LEG = (
    "separation_nm",
    "changeover_nm",
    "radar_changeover_limit_nm",
    "layout",
    "splay_angle_deg",
    "vor_half_width_nm",
)


class VorPair(Method):
    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Py = the mean, over d = 0, step, ... on the leg, of 2W ∫ f1(y) f2(s - y; d) dy."""
        legs, spread = points.with_numbers("separation_nm", distance_nm).distinct(*_LAWS, *_LEG)
        density = np.empty(legs.size)
        for laws, index in legs.groups(*_LAWS):
            density[index] = self._mean_density(legs.take(index), *laws)
        return 2 * points.numbers("aircraft_width_nm") * density[spread]

    def distance_in_turn(self, turn: Turn, opposite: Mask) -> Floats:
        """A VOR aircraft on the inside is taken to fly `outside_buffer_nm` nearer."""
        points = turn.points
        buffer_nm = points.equals("rnav_side", "outside") * points.numbers("outside_buffer_nm")
        return traffic.distance_in_turn(turn, points.numbers("separation_nm") - buffer_nm, opposite)

    def rnav_law(self, navigation: Any, radar: str) -> Density:
        return error_law(navigation, radar)

    def vor_error(self, value: Any) -> NormalVorError:
        return VOR_ERRORS.get("johnson_su" if value == "auto" else value, value)

    def weight(self, legs: Points, from_vor_nm: float, step_nm: float) -> Floats:
        """The share of the leg that the sample at `from_vor_nm` stands for."""
        length_nm = leg_length(legs)
        return np.clip(length_nm - from_vor_nm, 0, step_nm) / length_nm

    def _mean_density(
        self, legs: Points, navigation: Any, vor_error: Any, radar: str, step_nm: float
    ) -> Floats:
        rnav, vor = self.rnav_law(navigation, radar), self.vor_error(vor_error)
        separation_nm, half_width_nm = map(legs.numbers, ("separation_nm", "vor_half_width_nm"))
        splay_deg = legs.equals("layout", "splayed") * legs.numbers("splay_angle_deg")
        splay = np.tan(np.radians(splay_deg))
        mean = np.zeros(legs.size)
        for sample in range(math.ceil(leg_length(legs).max() / step_nm) + 1):
            from_vor_nm = sample * step_nm
            weight = self.weight(legs, from_vor_nm, step_nm)
            used = weight > 0
            apart_nm = separation_nm + np.maximum(from_vor_nm * splay - half_width_nm, 0)
            density = sum_density(rnav, vor.law(from_vor_nm, radar)) if sample else rnav.density
            mean[used] += weight[used] * density(apart_nm[used])
        return mean


def leg_length(points: Points) -> Floats:
    """The changeover distance, which 440-26 limits under radar."""
    limit_nm = points.numbers("radar_changeover_limit_nm")
    limit_nm[points.equals("radar", "no")] = np.inf
    return np.minimum(points.numbers("changeover_nm"), limit_nm)
