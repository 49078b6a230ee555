"""The cylinder that stands for an aircraft."""

import numpy as np

from riskcore.models.points import Floats, Points

RATE_PARAMETERS = (
    "aircraft_length_nm",
    "aircraft_height_nm",
    "vertical_speed_kt",
    "vertical_overlap",
)


def collision_rate(points: Points) -> tuple[Floats, Floats]:
    """(a, b) such that 2 Pz π λxy² (2 Vrel/(π λxy) + ż/(2 λz)) = a Vrel + b, as in eq. 2.

    Times the density per NM² of horizontal overlap, that is accidents per hour of one pair.
    """
    length, height, vertical_speed, overlap = map(points.numbers, RATE_PARAMETERS)
    return 4 * overlap * length, overlap * np.pi * length**2 * vertical_speed / height
