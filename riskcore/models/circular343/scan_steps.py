"""How closely the solver must look along a parameter: `Model.scan_step` for the circular's models.

Risk is monotone in a few cases, and elsewhere it is usually smooth at the step of the parameter's
default range. It is sharp where closing pairs sweep past a narrow bin of initial separations, or
where a binned speed no longer reaches the intersection in time. The step then follows the blur that
navigation and speed errors leave on that edge.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from riskcore.models.circular343.laws.intervention import Gamma, law_and_pairs
from riskcore.models.circular343.laws.navigation import least_onp_nm
from riskcore.models.circular343.laws.separation import narrowest_bin_nm
from riskcore.models.circular343.laws.speed import bin_counts, bin_widths_kt
from riskcore.models.circular343.laws.speed_mixture import mixture_of
from riskcore.models.circular343.tracks import band_deg
from riskcore.models.parameter import Parameter
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Value

_Mask: TypeAlias = NDArray[np.bool_]

# Each is a rising factor of the risk, or of one of its two terms.
_ALWAYS_MONOTONE = ("pairs_per_hour", "vertical_overlap", "vertical_speed_kt", "aircraft_length_nm")
_RNP_SHARE = 1 / 20  # a hump between two rungs that is narrower than this is under 0.1% high
_LIKELY_SCALES = 30  # larger differences of speed have a chance under 1e-12
_TOOTH_SCALES = 20  # a larger error has a chance under 1e-9, and its tooth a risk of some 1e-12
_TOOTH_BLURS = 4  # how far a tooth reaches on either side
_LEAST_SHARE = 0.01  # the teeth of a rarer intervention time are lower than the numerical error


def on_parallel_tracks(points: Points, parameter: Parameter) -> Floats:
    """The step where nothing is sharp and an offset only moves the tracks apart."""
    return np.where(parameter.name == "offset_nm", np.inf, _smooth_step(points, parameter))


def on_any_tracks(points: Points, parameter: Parameter, nm_per_min: Floats | float = 1.0) -> Floats:
    """The step for points of the distance-based model.

    `nm_per_min` converts it if `parameter` is a separation in minutes.
    """
    step = np.where(_is_monotone(points, parameter.name), np.inf, _smooth_step(points, parameter))
    index = np.flatnonzero(np.isfinite(step))
    if index.size:
        nm_per_min = np.broadcast_to(nm_per_min, points.size)[index]
        sharp = _sharp_step(points.take(index), parameter.name, nm_per_min)
        step[index] = np.minimum(step[index], sharp)
    return step


def _smooth_step(points: Points, parameter: Parameter) -> Floats:
    assert parameter.search is not None
    if parameter.name == "rnp_nm":
        return _RNP_SHARE * points.numbers("rnp_nm")
    monotone = parameter.name in _ALWAYS_MONOTONE
    return np.full(points.size, np.inf if monotone else parameter.search.step)


def _is_monotone(points: Points, name: str) -> _Mask:
    aligned = points.equals("angle_deg", 0.0)
    if name == "interval_min":  # a longer window only adds to the integral over time
        return aligned & ~_pairs_go_with_reports(points)
    if name.startswith("separation"):  # w and −w together weigh G(S − wH) − G(S + wH), which falls
        return aligned & points.equals("overtake_speed_kt", 0.0)
    return aligned & (name == "offset_nm")


def _pairs_go_with_reports(points: Points) -> _Mask:
    return points.equals("pairs_per_hour", "1/T") | points.equals("tau_model", "eq39")


def _sharp_step(points: Points, name: str, nm_per_min: Floats) -> Floats:
    """The step that the sharpest edge asks for, in the unit of `name`. Infinite if it has none."""
    bin_kt, limit_kt = bin_widths_kt(points), points.numbers("speed_limit_kt")
    interval_h = points.numbers("interval_min") / 60
    window_h = interval_h + _each(points, _longest_tau_min, "tau_model") / 60
    overtake_kt = np.abs(points.numbers("overtake_speed_kt"))
    least_kt, most_kt = _each(points, _scale_range_kt, "speed_law", "speed_scale_kt").T
    likely_kt = np.minimum(2 * limit_kt, _LIKELY_SCALES * most_kt + bin_kt)
    offset_nm = np.nan_to_num(points.numbers("offset_nm"), nan=2)  # the largest random one
    least_sine, most_sine = np.sin(np.radians(_each(points, band_deg, "angle_deg"))).T

    navigation_nm = _each(points, least_onp_nm, "rnp_nm", "onp", "onp_ladder_nm") / 2
    drift_nm = np.where(bin_kt > 0, 0, np.minimum(least_kt, limit_kt / 2)) * interval_h
    blur_nm = np.maximum(navigation_nm, drift_nm)
    spare_nm = narrowest_bin_nm(points) - (overtake_kt + likely_kt) * window_h - offset_nm
    narrow = spare_nm < 0  # pairs can close by more than a bin

    # Two steps to a blur, or a ripple on a slope could pass unseen. Along the interval, the step
    # has that margin already, since it is set by the fastest pairs.
    if name.startswith("separation_span"):
        return np.maximum(spare_nm, blur_nm / 2) / nm_per_min
    if name.startswith("separation"):
        return np.where(narrow, blur_nm / 2 / nm_per_min, np.inf)
    if name == "overtake_speed_kt":
        return np.where(narrow, blur_nm / 2 / np.maximum(window_h, 1e-12), np.inf)
    if name == "offset_nm":  # it moves the intersection by 1/sin θ as much
        return np.maximum(navigation_nm, least_sine * drift_nm) / 2
    if name == "speed_limit_kt":
        return np.where(bin_kt > 0, bin_kt, np.inf)
    if name != "interval_min":
        return np.full(points.size, np.inf)

    # On crossing tracks, binned speeds make risk a staircase. Wherever something else lowers the
    # risk, each stair is a peak: anywhere with 1/T or an offset, and otherwise within a tooth.
    stairs = (bin_kt > 0) & (most_sine > 0)
    peaked = narrow | (stairs & (_pairs_go_with_reports(points) | (offset_nm > 0)))
    sweeping_kt = overtake_kt + np.where(bin_kt > 0, likely_kt, most_kt)
    step = np.where(peaked, 60 * blur_nm / sweeping_kt, np.inf)
    index = np.flatnonzero(stairs & points.equals("intersection", "circular"))
    some, along_nm = points.take(index), navigation_nm[index] / most_sine[index]
    counts = bin_counts(np.minimum(limit_kt, np.maximum(_TOOTH_SCALES * most_kt, bin_kt)), bin_kt)
    stair_h = np.maximum((blur_nm / sweeping_kt)[index], along_nm / some.numbers("speed_kt"))
    clear_min = _before_next_tooth_min(some, counts[index], along_nm)
    step[index] = np.minimum(step[index], np.maximum(clear_min, 60 * stair_h))
    return step


def _before_next_tooth_min(points: Points, counts: Indices, along_nm: Floats) -> Floats:
    """How much the interval may grow before risk next drops; 0 or less within a drop.

    The first aircraft starts V0 T before the intersection, whose place is blurred by `along_nm`.
    If it is slow by e, it gets there within the window only until T = τ (V0 − e)/e. Each of
    `counts` binned errors has such a tooth.
    """
    clear_min = np.full(points.size, np.inf)
    for (model,), index in points.groups("tau_model"):
        some, law = points.take(index), law_and_pairs(model)[0]
        if isinstance(law, Gamma):  # its spread rounds every tooth
            clear_min[index] = np.sqrt(law.shape) * law.scale_min
            continue
        interval_min, speed_kt = some.numbers("interval_min"), some.numbers("speed_kt")
        bin_kt = bin_widths_kt(some)
        times_min, shares = law.atoms()
        for tau_min in times_min[shares >= _LEAST_SHARE]:
            just_in_time = speed_kt * tau_min / np.maximum(interval_min + tau_min, 1e-12) / bin_kt
            for bins in np.floor(just_in_time), np.ceil(just_in_time):
                error_kt = bins.clip(1, counts[index]) * bin_kt
                ahead_min = tau_min * (speed_kt / error_kt - 1) - interval_min
                reach_min = _TOOTH_BLURS * 60 * along_nm[index] / error_kt
                before_min = np.where(ahead_min < -reach_min, np.inf, ahead_min - reach_min)
                clear_min[index] = np.minimum(clear_min[index], before_min)
    return clear_min


def _each(points: Points, function: Callable[..., Any], *names: str) -> Floats:
    """`function` of the named parameters at each point, called once for each combination."""
    cases, spread = points.distinct(*names)
    columns = [cases.columns[name] for name in names]
    arguments = ([column.values[code] for code in column.codes] for column in columns)
    return np.array(list(map(function, *arguments)))[spread]


def _longest_tau_min(tau_model: Value) -> float:
    law = law_and_pairs(tau_model)[0]
    return float(law.exceeded_min(np.array(1e-6))) if isinstance(law, Gamma) else max(law.times_min)


def _scale_range_kt(speed_law: Value, speed_scale_kt: float) -> tuple[float, float]:
    mixture = mixture_of(speed_law)
    scales_kt = mixture.scales_kt if mixture else (speed_scale_kt,)
    return min(scales_kt), max(scales_kt)
