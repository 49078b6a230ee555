"""The sound method for two RNAV tracks."""

import numpy as np

from riskcore.models.lateral.flags import Flags
from riskcore.models.lateral.navigation import error_law
from riskcore.models.lateral.overlap import overlap_probability
from riskcore.models.lateral.route_risk import Method
from riskcore.models.points import Floats, Points


class RnavPair(Method):
    def overlap(self, points: Points, flags: Flags, distance_nm: Floats) -> Floats:
        result = np.empty(points.size)
        pairs = points.groups("own_rnp", "other_rnp", "radar", "aircraft_width_nm")
        for (own, other, radar, width_nm), index in pairs:
            laws = error_law(own, radar), error_law(other, radar)
            result[index] = overlap_probability(*laws, width_nm, distance_nm[index])
        return result
