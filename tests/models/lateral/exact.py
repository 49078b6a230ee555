"""The reports' formulas in mpmath, sharing no code with the models."""

import mpmath as mp

# Weight and scale of the double exponential, then η and λ of the Johnson SB law (450-51).
RNP = {
    (1, "no"): (0.738, 0.2, 1.2, 4),
    (2, "no"): (0.738, 0.3, 1.2, 8),
    (1, "yes"): (0.0566, 0.2, 1.2, 3),
    (2, "yes"): (0.0566, 0.3, 1.2, 6),
}


def density(y, weight, delta, eta, lam):
    value = weight * mp.exp(-abs(y) / delta) / (2 * delta)
    if abs(y) < lam / 2:
        low, high = y + lam / 2, lam / 2 - y
        value += (1 - weight) * eta * lam / (low * high) * mp.npdf(eta * mp.log(low / high))
    return value


def tail(y, weight, delta, eta, lam):
    if y < 0:
        return 1 - tail(-y, weight, delta, eta, lam)
    value = weight * mp.exp(-mp.mpf(y) / delta) / 2
    if y < lam / 2:
        value += (1 - weight) * mp.ncdf(-eta * mp.log((lam / 2 + mp.mpf(y)) / (lam / 2 - y)))
    return value


def integral(function, cuts):
    """mpmath's tolerance is absolute, so the integrand is first scaled to about 1."""
    cuts = sorted(set(map(mp.mpf, cuts)))
    size = max(map(function, cuts))
    value, error = mp.quad(lambda y: function(y) / size, cuts, error=True, maxdegree=5)
    assert error < 1e-9 * value
    return value * size


def overlap(own, other, separation, width=0.03):
    def integrand(y):
        apart = abs(separation - y)
        return density(y, *own) * (tail(apart - width, *other) - tail(apart + width, *other))

    def bends(weight, delta, eta, lam):
        return [0, -lam / 2, lam / 2] + [k * delta for k in (-60, -8, 8, 60)]

    cuts = bends(*own) + [separation + y + w for y in bends(*other) for w in (-width, width)]
    return float(integral(integrand, cuts))
