"""Convolution of two densities to a relative tolerance, however small the result."""

import numpy as np

from riskcore.models.lateral.laws import Density
from riskcore.models.lateral.quadrature import integrate
from riskcore.models.points import Floats, Indices


def convolve(first: Density, second: Density, x: Floats) -> Floats:
    """∫ first(y) second(x - y) dy at each x, cut at the landmarks of both laws where both exist."""

    def integrand(owner: Indices, y: Floats) -> Floats:
        return first.density(y) * second.density(x[owner, None] - y)

    fixed, moving = first.landmarks(), x[:, None] - second.landmarks()
    start = np.maximum(fixed.min(), moving.min(axis=1, keepdims=True))
    end = np.minimum(fixed.max(), moving.max(axis=1, keepdims=True))
    return integrate(integrand, np.hstack([np.tile(fixed, (x.size, 1)), moving]).clip(start, end))
