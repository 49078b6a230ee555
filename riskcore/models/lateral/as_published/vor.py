"""How 440-26 (radar) and 450-54 (no radar) depart from the sound method."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from riskcore.models.lateral.as_published.long_turns import LongTurns
from riskcore.models.lateral.as_published.settings import SAMPLE_STEP_NM
from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.laws import Density, Laplace
from riskcore.models.lateral.navigation import RNP_LAWS
from riskcore.models.lateral.vor_error import VOR_ERRORS, NormalVorError
from riskcore.models.lateral.vor_pair import VorPair, leg_length
from riskcore.models.points import Floats, Points

REASONS = {
    "not_the_published_law": "as_published has the normal VOR error; leave vor_error out or use "
    "method: sound",
    "not_the_published_samples": "as_published samples every 5 NM on legs of 10 NM or more; leave "
    "sample_step_nm out and give such a changeover_nm, or use method: sound",
    "below_fitted_range": "in a turn under radar, as_published uses a cubic that is not carried "
    "below a distance of 5.5 NM; give a larger separation or use method: sound",
}
_KNOTS_NM = (8.0, 10.0, 12.0, 14.0)


class _BothReports(VorPair):
    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        normal = points.equals("vor_error", "auto") | points.equals("vor_error", "normal")
        flags.mark("not_the_published_law", ~normal)
        sampled = points.equals("sample_step_nm", SAMPLE_STEP_NM) & (leg_length(points) >= 10)
        flags.mark("not_the_published_samples", ~sampled)
        return super().overlap(points, flags, distance_nm)

    def vor_error(self, value: Any) -> NormalVorError:
        """Inferred: the tables use a plain normal law, not the Johnson SU law of the text."""
        return VOR_ERRORS["normal"]

    def weight(self, legs: Points, from_vor_nm: float, step_nm: float) -> Floats:
        """Inferred: with RNAV 2 the sample at the VOR is zero, yet counted."""
        lost = legs.equals("navigation", "rnav2") & (from_vor_nm == 0)
        return np.where(lost, 0.0, super().weight(legs, from_vor_nm, step_nm))


class WithRadar(LongTurns, _BothReports):
    def weight(self, legs: Points, from_vor_nm: float, step_nm: float) -> Floats:
        """Inferred: only the last ten samples are averaged."""
        length_nm = leg_length(legs)
        start_nm = np.maximum(length_nm - 10 * step_nm, 0)
        near_nm = np.clip(from_vor_nm, start_nm, length_nm)
        far_nm = np.clip(from_vor_nm + step_nm, start_nm, length_nm)
        counted = super().weight(legs, from_vor_nm, step_nm) > 0
        return counted * (far_nm - near_nm) / (length_nm - start_nm)

    def overlap_in_turn(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Inferred: ln Py is the cubic through its values at 8, 10, 12 and 14 NM, down to 5.5.

        The values are the model's own. Above 14 NM, and for laws other than RNAV 2, the report has
        no turns and Py is computed directly.
        """
        fitted = points.equals("navigation", "rnav2") & (distance_nm < _KNOTS_NM[-1])
        flags.mark("below_fitted_range", fitted & (distance_nm < 5.5))
        fitted &= (distance_nm >= 5.5) & (leg_length(points) > points.numbers("sample_step_nm"))
        result = np.empty(points.size)
        for index, overlap in ((fitted, self._cubic), (~fitted, self.overlap)):
            at = np.flatnonzero(index)
            result[at] = overlap(points.take(at), flags.take(at), distance_nm[at])
        return result

    def _cubic(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        logarithm = np.zeros(points.size)
        for knot in _KNOTS_NM:
            basis = math.prod((distance_nm - k) / (knot - k) for k in _KNOTS_NM if k != knot)
            logarithm += basis * np.log(self.overlap(points, flags, np.full(points.size, knot)))
        return np.exp(logarithm)


class WithoutRadar(_BothReports):
    def rnav_law(self, navigation: Any, radar: str) -> Density:
        """Inferred: RNAV 2 lacks its double exponential within 4 NM, and is not scaled back up."""
        if navigation == "rnav2":
            return replace(RNP_LAWS[2.0, "no"], outliers=_HollowLaplace(0.3))
        return super().rnav_law(navigation, radar)

    def weight(self, legs: Points, from_vor_nm: float, step_nm: float) -> Floats:
        """Inferred: on a straight layout, samples beyond 5S + 20 are zero, yet counted.

        On the longest leg allowed, 5S + 40, so are all but the last one before that.
        """
        last_nm = 5 * legs.numbers("separation_nm") + 20
        longest = legs.numbers("changeover_nm") == last_nm + 20
        lost = (from_vor_nm > last_nm) | (longest & (from_vor_nm <= last_nm - step_nm))
        lost &= legs.equals("layout", "straight")
        return np.where(lost, 0.0, super().weight(legs, from_vor_nm, step_nm))


@dataclass(frozen=True)
class _HollowLaplace(Laplace):
    hollow_nm: float = 4.0

    def density(self, y: Floats) -> Floats:
        return np.where(np.abs(y) < self.hollow_nm, 0.0, super().density(y))

    def landmarks(self) -> Floats:
        marks = super().landmarks()
        return np.union1d(marks[marks >= 0] + self.hollow_nm, marks[marks <= 0] - self.hollow_nm)
