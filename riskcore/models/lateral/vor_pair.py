"""The sound method for an RNAV track beside a VOR track."""

import math
from typing import Any

import numpy as np

from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.laws import Density
from riskcore.models.lateral.navigation import error_law
from riskcore.models.lateral.overlap import sum_density
from riskcore.models.lateral.route_risk import Method
from riskcore.models.lateral.vor_error import VOR_ERRORS, NormalVorError
from riskcore.models.lateral.vor_leg import LegError
from riskcore.models.points import Floats, Points

_LAWS = ("navigation", "vor_error", "radar", "sample_step_nm")
_LEG = (
    "changeover_nm",
    "radar_changeover_limit_nm",
    "layout",
    "splay_angle_deg",
    "vor_half_width_nm",
)
LEG_PARAMETERS = (*_LAWS, *_LEG)


class VorPair(Method):
    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Py = the mean, over the leg or its samples x, of 2W ∫ f1(y) f2(s - y; x) dy."""
        density = np.empty(points.size)
        whole = points.equals("sample_step_nm", "auto")
        for where, mean_density in ((whole, self._over_leg), (~whole, self._over_samples)):
            if (at := np.flatnonzero(where)).size:
                density[at] = mean_density(points.take(at), distance_nm[at])
        return 2 * points.numbers("aircraft_width_nm") * density

    def gap_in_turn(self, points: Points) -> Floats:
        """A VOR aircraft on the inside is taken to fly `outside_buffer_nm` nearer."""
        buffer_nm = points.equals("rnav_side", "outside") * points.numbers("outside_buffer_nm")
        return points.numbers("separation_nm") - buffer_nm

    def rnav_law(self, navigation: Any, radar: str) -> Density:
        return error_law(navigation, radar)

    def vor_error(self, value: Any) -> NormalVorError:
        return VOR_ERRORS.get("johnson_su" if value == "auto" else value, value)

    def weight(self, legs: Points, from_vor_nm: float, step_nm: float) -> Floats:
        """The share of the leg that the sample at `from_vor_nm` stands for."""
        length_nm = leg_length(legs)
        return np.clip(length_nm - from_vor_nm, 0, step_nm) / length_nm

    def _over_leg(self, points: Points, distance_nm: Floats) -> Floats:
        density, length_nm, splay = np.empty(points.size), leg_length(points), _splay(points)
        for (navigation, _, radar, *_), index in points.groups(*LEG_PARAMETERS):
            first = index[0]
            leg = self._leg_error(points.row(first), length_nm[first], splay[first])
            density[index] = sum_density(self.rnav_law(navigation, radar), leg)(distance_nm[index])
        return density

    def _leg_error(self, row: dict[str, Any], length_nm: float, splay: float) -> LegError:
        """Legs that are alike come out equal, so that they share their tables."""
        vor, half_width_nm = self.vor_error(row["vor_error"]), row["vor_half_width_nm"]
        growth_end_nm = min(vor.growth_end_nm(row["radar"]), length_nm)
        splayed = splay * length_nm > half_width_nm
        parting = (half_width_nm / splay, splay) if splayed else (length_nm, 0.0)
        return LegError(vor.law(1.0, row["radar"]), length_nm, growth_end_nm, *parting)

    def _over_samples(self, points: Points, distance_nm: Floats) -> Floats:
        apart = points.with_numbers("separation_nm", distance_nm)
        legs, spread = apart.distinct(*LEG_PARAMETERS, "separation_nm")
        density = np.empty(legs.size)
        for laws, index in legs.groups(*_LAWS):
            density[index] = self._mean_of_samples(legs.take(index), *laws)
        return density[spread]

    def _mean_of_samples(
        self, legs: Points, navigation: Any, vor_error: Any, radar: str, step_nm: float
    ) -> Floats:
        rnav, vor = self.rnav_law(navigation, radar), self.vor_error(vor_error)
        separation_nm, half_width_nm = map(legs.numbers, ("separation_nm", "vor_half_width_nm"))
        splay, mean = _splay(legs), np.zeros(legs.size)
        for sample in range(math.ceil(leg_length(legs).max() / step_nm) + 1):
            from_vor_nm = sample * step_nm
            weight = self.weight(legs, from_vor_nm, step_nm)
            used = weight > 0
            apart_nm = separation_nm + np.maximum(from_vor_nm * splay - half_width_nm, 0)
            density = sum_density(rnav, vor.law(from_vor_nm, radar)) if sample else rnav.density
            mean[used] += weight[used] * density(apart_nm[used])
        return mean


def _splay(points: Points) -> Floats:
    splay_deg = points.equals("layout", "splayed") * points.numbers("splay_angle_deg")
    return np.tan(np.radians(splay_deg))


def leg_length(points: Points) -> Floats:
    """The changeover distance, cut short under radar if a limit is set, as in 440-26."""
    limit_nm = points.numbers("radar_changeover_limit_nm")
    limit_nm[points.equals("radar", "no")] = np.inf
    return np.fmin(points.numbers("changeover_nm"), limit_nm)
