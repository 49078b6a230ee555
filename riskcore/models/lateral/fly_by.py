"""Geometry of two nested fly-by turns, after 440-25. Lengths in NM, angles in degrees."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.points import Floats

# 1/g in NM per square knot, to the four figures that 440-25 uses.
_RADIUS_NM_PER_KT2 = 1.458e-5
_NODES, _WEIGHTS = leggauss(12)


def arc(
    angle_deg: Floats, speed_kt: Floats, bank_deg: Floats, limit_nm: Floats
) -> tuple[Floats, Floats]:
    """The radius R of a turn, and the distance Y before the fix at which it begins.

    R = u² / (g tan bank) and Y = R tan(angle/2). A turn that would begin beyond the limit is
    tightened until it begins there.
    """
    slope = np.tan(np.radians(angle_deg) / 2)
    radius = _RADIUS_NM_PER_KT2 * speed_kt**2 / np.tan(np.radians(bank_deg))
    return np.minimum(radius, limit_nm / slope), np.minimum(radius * slope, limit_nm)


def mean_distance(angle_deg: Floats, outer_nm: Floats, inner_nm: Floats, gap_nm: Floats) -> Floats:
    """Mean distance between the two paths, along the radii of the outer arc (eq. 5).

    With radii R and r, half angle A, g = R - gap, h = (g - r)/cos A and tan L = (1 - r/g) tan A:

        R - [h sin(A - L) + g asinh(tan L) + ∫ sqrt(r² - h² sin²u) du over 0..A - L] / A

    It is NaN where r > g: the inner arc would begin before the outer one.
    """
    half = np.radians(angle_deg) / 2
    reach = _reach(outer_nm, inner_nm, gap_nm)
    centres = (reach - inner_nm) / np.cos(half)
    straight = (1 - inner_nm / reach) * np.tan(half)
    curved = half - np.arctan(straight)
    integral = np.zeros(half.shape)
    for node, weight in zip(_NODES, _WEIGHTS, strict=True):
        across = centres * np.sin(curved * (1 + node) / 2)
        integral += weight * np.sqrt(np.maximum(inner_nm**2 - across**2, 0))
    swept = centres * np.sin(curved) + reach * np.arcsinh(straight) + integral * curved / 2
    return outer_nm - swept / half


def least_distance(angle_deg: Floats, outer_nm: Floats, inner_nm: Floats, gap_nm: Floats) -> Floats:
    """Distance between the paths halfway round, where they are nearest: R - r - h.

    It is negative where the outer path cuts across the inner one, and NaN where the mean is.
    """
    centres = (_reach(outer_nm, inner_nm, gap_nm) - inner_nm) / np.cos(np.radians(angle_deg) / 2)
    return outer_nm - inner_nm - centres


def _reach(outer_nm: Floats, inner_nm: Floats, gap_nm: Floats) -> Floats:
    """g, from the outer arc's centre to the inner track, or NaN if the inner arc does not fit."""
    reach = outer_nm - gap_nm
    return np.where((reach >= inner_nm) & (reach > 0), reach, np.nan)
