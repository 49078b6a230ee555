"""The mean of K over a gamma intervention time, in closed form (S7 and S8 of the manual)."""

import numpy as np
from scipy import special

from riskcore.models.points import Floats

_ASYMPTOTIC = 500  # beyond this, e^x Q(k, x) is out of reach of a product


def mean_excess(z: Floats, c: Floats, k: float) -> Floats:
    """E K(z − c U) for U ~ Gamma(k) and λ = 1, where z > 0 or c > 0.

    K(x) = e^-|x| (3 + |x|)/4 + max(−x, 0). Unless z and c are both positive, x keeps its sign and
    the gamma law's Laplace transform gives the mean.
    """
    a, b = np.abs(z), np.abs(c)
    mean = np.exp(-a - k * np.log1p(b)) * (3 + a + b * k / (1 + b)) / 4
    mean += np.maximum(c * k - z, 0)
    turns = (z > 0) & (c > 0)
    mean[turns] = _across_zero(z[turns], c[turns], k)
    return mean


def _across_zero(z: Floats, c: Floats, k: float) -> Floats:
    """Split at u = z/c. With p_k the gamma density, parts link the integrals of p_k and p_(k+1)."""
    u = z / c
    edge = np.exp(k * np.log(u) - u - special.gammaln(k + 1))  # p_(k+1)(u)
    early = _before(z, u, k + 1, edge)
    late = _after(z, u, k, edge)
    before = (3 + z) * (edge + (1 - c) * early) - c * k * early
    after = (3 - z) * late + c * k * (late + edge) / (1 + c)
    return (before + after) / 4 + c * ((k - u) * special.gammaincc(k, u) + k * edge)


def _before(z: Floats, u: Floats, k: float, density: Floats) -> Floats:
    """∫ e^(−c (u − v)) p_k(v) dv from 0 to u, where `density` is p_k(u)."""
    x = u - z
    part = np.empty_like(x)
    slow, fast = x > 1, x <= 1
    part[slow] = np.exp(k * np.log(u[slow] / x[slow]) - z[slow]) * special.gammainc(k, x[slow])
    part[fast] = density[fast] * u[fast] / k * special.hyp1f1(1, k + 1, x[fast])
    return part


def _after(z: Floats, u: Floats, k: float, edge: Floats) -> Floats:
    """∫ e^(−c (v − u)) p_k(v) dv from u on, where `edge` is p_(k+1)(u)."""
    x = u + z
    part = np.empty_like(x)
    near, far = x <= _ASYMPTOTIC, x > _ASYMPTOTIC
    part[near] = np.exp(z[near] + k * np.log(u[near] / x[near])) * special.gammaincc(k, x[near])
    inverse = 1 / x[far]
    series = np.ones_like(inverse)
    for n in range(16, 0, -1):
        series = 1 + series * (k - n) * inverse
    part[far] = edge[far] * k * inverse * series
    return part
