"""The difference of two aircraft's navigation errors, each Laplace with scale λ.

Throughout, a = |x|/λ.
"""

import math

import numpy as np

from riskcore.models.points import Floats


def error_scale_nm(onp_nm: Floats) -> Floats:
    """λ = ONP / ln 20, which puts 95% of errors within the ONP."""
    return onp_nm / math.log(20)


def density(x: Floats, scale: Floats) -> Floats:
    """g(x) = e^-a (1 + a) / (4λ)."""
    a = np.abs(x) / scale
    return np.exp(-a) * (1 + a) / (4 * scale)


def tail(x: Floats, scale: Floats) -> Floats:
    """G(x), the chance of a difference above x: e^-a (2 + a) / 4 for x ≥ 0."""
    a = np.abs(x) / scale
    beyond = np.exp(-a) * (2 + a) / 4
    return np.where(x >= 0, beyond, 1 - beyond)


def excess(x: Floats, scale: Floats) -> Floats:
    """K(x), the integral of G from x on: λ e^-a (3 + a) / 4 + max(−x, 0)."""
    a = np.abs(x) / scale
    return np.exp(-a) * (3 + a) * (scale / 4) - np.minimum(x, 0)


def mean_density(offset: Floats, half_width: Floats, scale: Floats) -> Floats:
    """The mean of g within `half_width` of `offset`.

    Over an aircraft's size, this is the lateral factor of eq. 5 corrected for small ONP.
    """
    return (tail(offset - half_width, scale) - tail(offset + half_width, scale)) / (2 * half_width)
