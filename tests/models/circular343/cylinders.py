"""A seeded simulation of two cylinders in exact geometry. It uses neither eq. 2 nor riskcore.

Each pair flies straight with fixed errors, and collides if the cylinders ever touch. Collisions
are rare, so pairs are drawn where they are likely, and weighted by how much rarer they truly are.
"""

import math
from types import SimpleNamespace

import numpy as np

from tests.models.circular343.direct import DEFAULTS

AIM = 1.3  # pairs pass within this many aircraft lengths, so that some miss


class Draws:
    """Random numbers. Each divides its pair's weight by the density that it was drawn from."""

    def __init__(self, pairs, seed):
        self.random, self.weight = np.random.default_rng(seed), np.ones(pairs)

    def uniform(self, low, high):
        self.weight *= high - low
        return self.random.uniform(low, high, self.weight.size)

    def near(self, centre, scale):
        away = self.random.laplace(0, scale, self.weight.size)
        self.weight /= laplace(away, scale)
        return centre + away

    def navigation_error(self, scale_nm):
        error = self.near(0, 1.3 * scale_nm)
        self.weight *= laplace(error, scale_nm)
        return error

    def speed_errors(self, scale_kt, limit_kt, apart_kt):
        """The leader's and the follower's, which differ by about `apart_kt`."""
        closing = self.near(apart_kt, 1.5 * scale_kt)
        reach = np.abs(closing) / 2 + 4 * scale_kt  # beyond it lies under 4e-4 of the law
        first = self.uniform(-reach, reach) - closing / 2
        for error in first, first + closing:
            self.weight *= laplace(error, scale_kt) * (np.abs(error) <= limit_kt)
            self.weight /= -math.expm1(-limit_kt / scale_kt)
        return first, first + closing


def laplace(x, scale):
    return np.exp(-np.abs(x) / scale) / (2 * scale)


def simulated_risk(pairs=400_000, seed=343, intersection="circular", **given):
    """Accidents per flight hour and their standard error, for one τ and a signed offset.

    Positions are complex numbers. The leader flies along the real axis, to cross at 0.
    """
    case, draws = SimpleNamespace(**DEFAULTS | given), Draws(pairs, seed)
    scale_nm, size_nm = case.onp / math.log(20), case.aircraft_length_nm
    (tau_min,), track = case.tau_model["times_min"], np.exp(1j * math.radians(case.angle_deg))
    start_h, end_h = 0, (case.interval_min + tau_min) / 60
    ahead_nm = flown_nm = case.speed_kt * case.interval_min / 60
    if intersection == "averaged":  # the last report may be made anywhere; one is every flown_nm
        start_h = tau_min / 60
        ahead_nm = draws.near(case.speed_kt * end_h - 1.5 * case.separation_nm, case.separation_nm)
        draws.weight /= flown_nm

    steep = case.angle_deg > 2  # only near the intersection can the two meet
    meeting_h = case.interval_min / 60 if steep and intersection == "circular" else end_h
    needed_kt = max(case.separation_nm / meeting_h - case.overtake_speed_kt, 0)
    first, second = draws.speed_errors(case.speed_scale_kt, case.speed_limit_kt, needed_kt)
    velocity = (case.speed_kt + case.overtake_speed_kt + second) * track - (case.speed_kt + first)
    heading = velocity / np.abs(velocity)
    leader = -ahead_nm + draws.navigation_error(scale_nm) + 1j * draws.navigation_error(scale_nm)
    follower = (-ahead_nm + draws.navigation_error(scale_nm) + 1j * case.offset_nm) * track

    def aimed(gap, direction):
        """A shift of the follower along `direction` that brings the two close, if ever."""
        miss, per_nm = (gap / heading).imag, (direction / heading).imag
        reach = AIM * size_nm / np.abs(per_nm)
        return draws.uniform(-miss / per_nm - reach, -miss / per_nm + reach)

    if steep:
        sideways = draws.navigation_error(scale_nm)
        separation = aimed(follower + 1j * track * sideways - leader, -track)
    else:
        spread_nm = case.speed_scale_kt * end_h + scale_nm
        separation = draws.near(case.separation_nm + spread_nm, spread_nm)
        sideways = aimed(follower - separation * track - leader, 1j * track)
        draws.weight *= laplace(sideways, scale_nm)
    above_nm, span_nm = separation - case.separation_nm, case.separation_span_nm
    draws.weight *= ((above_nm >= 0) & (above_nm <= span_nm)) / span_nm

    gap = follower + (1j * sideways - separation) * track - leader
    contact_h = _first_contact_h(case, gap, velocity, draws.random)
    accidents = 2 * case.pairs_per_hour * draws.weight * (contact_h >= start_h)
    accidents *= contact_h <= end_h
    return accidents.mean(), accidents.std() / math.sqrt(pairs)


def _first_contact_h(case, gap, velocity, random):
    """When the cylinders first touch; infinite if never.

    Their heights drift past each other at a steady speed, and overlap for their share of a cycle.
    """
    closest = -gap / velocity  # its real part is a time, and the rest a miss distance over speed
    squared_h = (case.aircraft_length_nm / np.abs(velocity)) ** 2 - closest.imag**2
    half_h = np.sqrt(np.maximum(squared_h, 0))
    cycle_nm = 2 * case.aircraft_height_nm / case.vertical_overlap
    height_nm = random.uniform(0, cycle_nm, gap.size)
    level = height_nm < 2 * case.aircraft_height_nm
    wait_h = np.where(level, 0, (cycle_nm - height_nm) / case.vertical_speed_kt)
    return np.where(wait_h < 2 * half_h, closest.real - half_h + wait_h, np.inf)
