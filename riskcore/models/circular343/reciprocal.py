"""Reciprocal tracks (section 3.9): two aircraft have passed, and one climbs through the other.

The circular gives the scenario but no formula; this is our reading of eq. 2 for it. The estimate
that they are Sx apart is T old, and w is the sum of their speed errors. With the climb rate r and
the vertical separation Sz, over 0 ≤ t ≤ 2 Sz/r:

    risk = 2 NP π λxy² lateral(o) ∫∫ g(Sx + wT + (2 V0 + w) t) Pz(|Sz − r t|)
                                     (2 (2 V0 + w)/(π λxy) + r/(2 λz)) fW(w) dt dw
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial.legendre import leggauss

from riskcore.models.circular343 import cautions, cost, scan_steps
from riskcore.models.circular343 import parameters as common
from riskcore.models.circular343.integrals import laplace
from riskcore.models.circular343.laws.aircraft import collision_rate
from riskcore.models.circular343.laws.intervention import check_pairs
from riskcore.models.circular343.laws.navigation import lateral_density, worst_over_onp
from riskcore.models.circular343.laws.speed import SpeedLaws, cuts_around
from riskcore.models.circular343.laws.speed_mixture import mean_over_scales
from riskcore.models.model import Arrays, Axes, Model
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Floats, Indices, Points

VERTICAL_SEPARATION = Parameter(
    "vertical_separation_ft",
    "Vertical separation before and after the climb",
    "foot",
    1000.0,
    Range(500, 5000),
    search=Search("high", 500, 5000, 250),
)
CLIMB_RATE = Parameter(
    "climb_rate_fpm", "Rate of climb or descent", "foot min-1", 1000.0, Range(100, 6000)
)
PAIRS = replace(
    common.PAIRS,
    meaning="Pairs per flight hour: a number, or one per report",
    default=1.0,
    words=("1/T",),
)

_DEPENDS_ON = (
    "separation_nm",
    "speed_scale_kt",
    "speed_limit_kt",
    "vertical_separation_ft",
    "interval_min",
    "onp",
    "climb_rate_fpm",
    "speed_kt",
    "aircraft_length_nm",
    "aircraft_height_nm",
)
_NM_PER_FT = 0.3048 / 1852
_FLAT_BEYOND_FT = 1000.0
# Panel ends: heights that follow Pz, and multiples of λ that follow g from its peak.
_HEIGHTS_FT = np.array([-1000.0, -550, -250, 0, 250, 550, 1000])
_FROM_PEAK = np.array([-32.0, -16, -6, 0, 6, 16, 32])
_NODES, _WEIGHTS = leggauss(8)
_CLIMBS_AT_ONCE = 512  # temporaries stay in the processor's cache


def vertical_overlap(height_ft: Floats) -> Floats:
    """Pz(h) of eq. 3, constant beyond 1000 ft."""
    h = np.minimum(np.abs(height_ft), _FLAT_BEYOND_FT)
    return np.exp(-0.5978 - h * (1.908e-3 + h * (2.063e-5 - h * 1.225e-8)))


def _evaluate(points: Points) -> Arrays:
    return worst_over_onp(points, partial(mean_over_scales, _risk_at_onp))


def _risk_at_onp(points: Points) -> Floats:
    cases, spread = points.distinct(*_DEPENDS_ON)
    pairs = points.numbers("pairs_per_hour")
    per_report = np.isnan(pairs)
    pairs[per_report] = 60 / points.numbers("interval_min")[per_report]
    return pairs * _along_track(cases)[spread] * lateral_density(points)


def _along_track(points: Points) -> Floats:
    """One pair's risk over its lateral density. The integral runs over the shortfall, −w."""
    zeros = np.zeros(points.size)
    laws = SpeedLaws(
        points.numbers("speed_scale_kt"), points.numbers("speed_limit_kt"), zeros, zeros
    )
    minimum_nm, vertical_ft = (
        points.numbers("separation_nm"),
        points.numbers(VERTICAL_SEPARATION.name),
    )
    age_h, nominal_kt = points.numbers("interval_min") / 60, 2 * points.numbers("speed_kt")
    ft_per_h = 60 * points.numbers(CLIMB_RATE.name)
    scale_nm = laplace.error_scale_nm(points.numbers("onp"))
    climbing = points.with_numbers("vertical_speed_kt", ft_per_h * _NM_PER_FT)
    per_kt, at_rest = collision_rate(
        climbing.with_numbers("vertical_overlap", np.ones(points.size))
    )

    def integrand(case: Indices, shortfall_kt: Floats) -> Floats:
        at = np.tile(case, len(shortfall_kt))
        parting_kt = nominal_kt[at] - shortfall_kt.ravel()
        start_nm = minimum_nm[at] - shortfall_kt.ravel() * age_h[at]
        climbs = np.array([start_nm, parting_kt / ft_per_h[at], vertical_ft[at], scale_nm[at]])
        blocks = np.split(climbs, range(_CLIMBS_AT_ONCE, at.size, _CLIMBS_AT_ONCE), axis=1)
        hours = np.concatenate([_over_climb(*block) for block in blocks]) / ft_per_h[at]
        return (hours * (per_kt[at] * parting_kt + at_rest[at])).reshape(shortfall_kt.shape)

    def passing(height_ft: Floats) -> tuple[Floats, Floats]:
        """The shortfall at which the aircraft truly pass at this height, and how sharp that is."""
        time_h = np.clip(vertical_ft + height_ft, 0, 2 * vertical_ft) / ft_per_h
        since_h = np.maximum(age_h + time_h, 1e-12)
        shortfall_kt = np.minimum((minimum_nm + nominal_kt * time_h) / since_h, 2 * laws.limit_kt)
        return shortfall_kt, scale_nm / since_h

    cuts_kt = [
        cuts_around(*passing(height)) for height in (-vertical_ft, 0 * vertical_ft, vertical_ft)
    ]
    cuts_kt += [passing(height)[0][:, None] for height in _HEIGHTS_FT]
    return laws.mean(integrand, np.hstack(cuts_kt))


def _over_climb(
    start_nm: Floats, nm_per_ft: Floats, vertical_ft: Floats, scale_nm: Floats
) -> Floats:
    """∫ g(x) Pz(h) dh for h from −Sz to Sz, while the gap x grows from `start_nm`."""
    level_nm = start_nm + nm_per_ft * vertical_ft
    reach_ft = np.minimum(vertical_ft, _FLAT_BEYOND_FT)
    peak_ft = np.clip(-level_nm / nm_per_ft, -reach_ft, reach_ft)
    around = peak_ft[:, None] + (scale_nm / nm_per_ft)[:, None] * _FROM_PEAK
    around = around.clip(-reach_ft[:, None], reach_ft[:, None])
    ends = np.sort(np.hstack([around, _HEIGHTS_FT.clip(around[:, :1], around[:, -1:])]), axis=1)
    row, panel = np.nonzero(ends[:, 1:] > ends[:, :-1])
    half = (ends[row, panel + 1] - ends[row, panel]) / 2
    height_ft = ends[row, panel, None] + half[:, None] * (1 + _NODES)
    gap_nm = level_nm[row, None] + nm_per_ft[row, None] * height_ft
    values = laplace.density(gap_nm, scale_nm[row, None]) * vertical_overlap(height_ft)
    near = np.bincount(row, half * (values * _WEIGHTS).sum(axis=1), start_nm.size)

    # Where Pz is constant, a stretch is a difference of tails, on the side where they are small.
    half_nm = nm_per_ft * (vertical_ft - reach_ft) / 2
    far = np.zeros(start_nm.size)
    for middle_nm in (start_nm + half_nm, level_nm + nm_per_ft * vertical_ft - half_nm):
        away_nm = np.abs(middle_nm)
        far += laplace.tail(away_nm - half_nm, scale_nm) - laplace.tail(away_nm + half_nm, scale_nm)
    return near + vertical_overlap(vertical_ft) * far / nm_per_ft


def _check(axes: Axes) -> None:
    common.check_speed_scale(axes)
    common.check_speed_limit(axes)
    check_pairs({**axes, "tau_model": ["none"]})


def _scan_step(points: Points, name: str) -> Floats:
    return scan_steps.on_parallel_tracks(points, MODEL.parameter(name))


MODEL = Model(
    name="reciprocal",
    summary="Level change by aircraft that have passed on reciprocal tracks (Circular 343)",
    parameters=(
        common.SEPARATION,
        common.RNP,
        common.SPEED_LAW,
        common.SPEED_SCALE,
        common.SPEED_LIMIT,
        common.OFFSET,
        VERTICAL_SEPARATION,
        common.INTERVAL,
        common.ONP,
        common.ONP_LADDER,
        PAIRS,
        CLIMB_RATE,
        replace(common.SPEED, default=300.0),
        common.AIRCRAFT_LENGTH,
        common.AIRCRAFT_HEIGHT,
    ),
    outputs=common.OUTPUTS,
    evaluate=_evaluate,
    check=_check,
    shares=("offset_nm", "rnp_nm", "pairs_per_hour"),
    seconds_per_point=cost.reciprocal_seconds,
    across=("vertical_separation_ft",),
    cautions=cautions.NAVIGATION,
    idle=cautions.IDLE_IN_ALL,
    scan_step=_scan_step,
)
