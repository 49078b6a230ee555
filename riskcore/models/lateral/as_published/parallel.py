"""How 450-51 (no radar) and 440-25 (radar) depart from the sound method."""

import numpy as np

from riskcore.models.lateral import traffic
from riskcore.models.lateral.as_published.long_turns import LongTurns
from riskcore.models.lateral.flags import Flags, Mask
from riskcore.models.lateral.rnav_pair import RnavPair
from riskcore.models.lateral.turns import Turn
from riskcore.models.points import Floats, Points

REASONS = {
    "below_fitted_range": "with radar, as_published uses a fitted polynomial that is far too low "
    "under 6 NM, in turns too; give a larger separation or use method: sound",
    "not_the_fitted_case": "with radar, as_published uses a polynomial fitted to RNP 2 aircraft "
    "0.03 NM wide; leave the RNPs and aircraft_width_nm out or use method: sound",
}


class WithoutRadar(RnavPair):
    def collisions_per_overlap(self, points: Points) -> Floats:
        """Inferred: the hourly tables leave out K, against the report's own eq. 9."""
        return np.ones(points.size)


class WithRadar(LongTurns):
    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        """Eq. 3. Inferred: it is a fit to the RNP 2 convolution from 6 NM up."""
        fitted = points.equals("own_rnp", 2.0) & points.equals("other_rnp", 2.0)
        flags.mark("not_the_fitted_case", ~(fitted & points.equals("aircraft_width_nm", 0.03)))
        flags.mark("below_fitted_range", distance_nm < 6)
        return np.exp(0.11742 - 3.38814 * distance_nm + 0.00357 * distance_nm**2)

    def distance_in_turn(self, turn: Turn, opposite: Mask) -> Floats:
        """Inferred: with traffic both ways, both directions take the mean of their distances."""
        own = super().distance_in_turn(turn, opposite)
        other = super().distance_in_turn(turn, ~opposite)
        same_tracks, opposite_tracks = (turn.points.numbers(p.name) for p in traffic.TRACKS)
        return np.where((same_tracks > 0) & (opposite_tracks > 0), (own + other) / 2, own)
