"""Turns drawn as polylines and integrals taken as plain sums, sharing no code with the models."""

import numpy as np
from scipy.integrate import simpson
from scipy.spatial import KDTree
from scipy.special import log_ndtr, ndtr

from tests.models.lateral.exact import RNP

# The stated VOR law at 40 NM: γ, η, then ε, λ and σ in NM.
SKEW, SHAPE = -0.28539, 1.6796
SHIFT, SCALE, SIGMA = (metres / 1852 for metres in (-300.094, 1893.1183, 1939.8))


def bell(x, sigma):
    return np.exp(-0.5 * (x / sigma) ** 2) / (sigma * np.sqrt(2 * np.pi))


def radius(angle_deg, speed_kt, bank_deg, limit_nm=20):
    widest = limit_nm / np.tan(np.radians(angle_deg / 2))
    return min(1.458e-5 * speed_kt**2 / np.tan(np.radians(bank_deg)), widest)


def path(angle_deg, radius_nm, offset_nm, count):
    """A left turn's arc, beside an inbound track along the x axis whose fix is the origin."""
    angle = np.radians(angle_deg)
    start = complex(-(offset_nm + radius_nm) * np.tan(angle / 2), offset_nm)
    return start + 1j * radius_nm * (1 - np.exp(1j * np.linspace(0, angle, count)))


def turn_beside_a_route(angle_deg, gap_nm, inner_kt, count=201):
    """The outer arc's length, and the distance from each of its points to the drawn inner path.

    A distance is negative to the left of the inner path.
    """
    outer = path(angle_deg, radius(angle_deg, 750, 5), 0, count)
    inner_radius = radius(angle_deg, inner_kt, min(angle_deg / 2, 23))
    arc, run = path(angle_deg, inner_radius, gap_nm, 5000), np.arange(1, 20_000) * 2e-3
    inner = np.r_[arc[0] - run[::-1], arc, arc[-1] + run * np.exp(1j * np.radians(angle_deg))]
    apart, nearest = KDTree(np.c_[inner.real, inner.imag]).query(np.c_[outer.real, outer.imag])
    side = -((outer - inner[nearest]) / (inner[nearest + 1] - inner[nearest - 1])).imag
    return np.abs(np.diff(outer)).sum(), np.sign(side) * apart


def turn_beside_a_corner(angle_deg, gap_nm, count=20_001):
    """The arc's length, and how far from each of its points, across it, the boundary lies."""
    arc = path(angle_deg, radius(angle_deg, 750, 5), 0, count)
    inbound_half = slice(count // 2 + 1)
    heading = np.linspace(0, np.radians(angle_deg), count)[inbound_half]
    return np.abs(np.diff(arc)).sum(), (gap_nm - arc.imag[inbound_half]) / np.cos(heading)


def mean(values):
    """Of evenly spaced values that include both ends."""
    return simpson(values) / (len(values) - 1)


def rnav_overlap(distances, radar):
    """Two RNP 2 aircraft: the mass of one in cells of 0.003 NM, times that of the other nearby."""
    weight, delta, eta, lam = RNP[2, radar]

    def tail(y):
        inside = np.clip(y, 1e-12 - lam / 2, lam / 2 - 1e-12)
        core = ndtr(-eta * np.log((lam / 2 + inside) / (lam / 2 - inside)))
        beyond = np.exp(-np.abs(y) / delta) / 2
        return weight * np.where(y > 0, beyond, 1 - beyond) + (1 - weight) * core

    def within(y, half_width):
        return tail(np.abs(y) - half_width) - tail(np.abs(y) + half_width)

    y = np.arange(-2500, 5500) * 0.003
    mass = within(y, 0.0015)
    return np.array([mass @ within(distance - y, 0.03) for distance in distances])


def rnav_plus_normal(y, sigma, radar):
    """Density of an RNP 2 error plus a normal one. The core is summed over its normal scores."""
    weight, delta, eta, lam = RNP[2, radar]
    laplace = sum(
        np.exp((sigma / delta) ** 2 / 2 - side / delta + log_ndtr(side / sigma - sigma / delta))
        for side in (y, -y)
    ) / (2 * delta)
    score = np.arange(-9, 12, 0.06)
    core = bell(y[:, None] - lam / 2 * np.tanh(score / (2 * eta)), sigma) @ bell(score, 1)
    return weight * laplace + (1 - weight) * 0.06 * core


def beside_the_stated_error(apart_nm, from_vor_nm, radar, step=0.002):
    """Density of an RNP 2 error plus the stated VOR error, summed over the latter's scores."""
    z, size = np.arange(-8, 13, step), from_vor_nm / 40
    left = apart_nm - (SHIFT + SCALE * np.sinh((z - SKEW) / SHAPE)) * size
    return step * bell(z, 1) @ rnav_plus_normal(left, SIGMA * size, radar)
