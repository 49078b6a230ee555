"""The worst case over observed navigation performance (ONP), and the mix of lateral offsets."""

from collections.abc import Callable

import numpy as np

from riskcore.models.circular343.integrals import laplace
from riskcore.models.model import Arrays
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Value

# Eq. 41: each offset in NM, with its share of pairs.
RANDOM_OFFSETS = {0.0: 5 / 25, 0.5: 8 / 25, 1.0: 6 / 25, 1.5: 4 / 25, 2.0: 2 / 25}
LADDER_NM = (0.05, 0.1, 0.2, 0.3, 0.5, *map(float, range(1, 11)))

CHOICE_OF_ONP = ("rnp_nm", "onp", "onp_ladder_nm")
_TRIALS_AT_ONCE = 2**14  # bounds the memory, whatever the batch
_MARGIN = 1.02  # on the bound that rules an ONP out; well above the error of any risk


def least_onp_nm(rnp_nm: float, onp: Value, ladder_nm: tuple[float, ...]) -> float:
    """The best navigation that a point's risk takes into account."""
    if isinstance(onp, float):
        return onp
    return min(rnp_nm, *ladder_nm) if onp == "worst" else rnp_nm


def lateral_density(points: Points) -> Floats:
    """The density per NM of lateral overlap on parallel tracks, at a numeric `onp`."""
    cases, spread = points.distinct("onp", "offset_nm", "aircraft_length_nm")
    scale = laplace.error_scale_nm(cases.numbers("onp"))
    size = cases.numbers("aircraft_length_nm")
    assigned = laplace.mean_density(cases.numbers("offset_nm"), size, scale)
    mixed = sum(
        share * laplace.mean_density(np.full(cases.size, offset), size, scale)
        for offset, share in RANDOM_OFFSETS.items()
    )
    return np.where(cases.equals("offset_nm", "random"), mixed, assigned)[spread]


def worst_over_onp(points: Points, risk_at: Callable[[Points], Floats]) -> Arrays:
    """`risk` and `governing_onp_nm`, given the risk of points whose `onp` is a number.

    `risk_at` must not read `rnp_nm`: points that differ only in it share their trials.

    The density of the horizontal error is λ^-2 times a function that falls with distance/λ, so
    ONP² · risk never falls as ONP grows. Each point descends the ladder and skips the rungs that
    this rules out. Of equal risks, the smallest ONP governs.
    """
    rows, row = points.distinct(*(name for name in points.columns if name not in CHOICE_OF_ONP))

    def trial(index: Indices, onp_nm: Floats | float) -> Floats:
        # A complex number is a pair that numpy can sort.
        pairs, spread = np.unique((row[index] + 1j * onp_nm).astype(complex), return_inverse=True)
        risks = np.empty(pairs.size)
        for start in range(0, pairs.size, _TRIALS_AT_ONCE):
            block = pairs[start : start + _TRIALS_AT_ONCE]
            trials = rows.take(block.real.astype(np.intp)).with_numbers("onp", block.imag)
            risks[start : start + block.size] = risk_at(trials)
        return risks[spread]

    given = points.numbers("onp")
    top_nm = np.where(np.isnan(given), points.numbers("rnp_nm"), given)
    worst = points.equals("onp", "worst")
    risk, governing_nm = np.zeros(points.size), top_nm.copy()
    ceiling = np.full(points.size, np.inf)  # of ONP² · risk on the rungs still to come
    for (ladder,), members in points.groups("onp_ladder_nm"):
        between = members[~np.isin(top_nm[members], ladder)]
        risk[between] = trial(between, top_nm[between])
        ceiling[between] = risk[between] * top_nm[between] ** 2
        for rung_nm in sorted(set(ladder), reverse=True):
            below = worst[members] & (rung_nm < top_nm[members])
            may_govern = _MARGIN * ceiling[members] >= risk[members] * rung_nm**2
            index = members[(rung_nm == top_nm[members]) | (below & may_govern)]
            found = trial(index, rung_nm)
            ceiling[index] = found * rung_nm**2
            governing_nm[index[found >= risk[index]]] = rung_nm
            risk[index] = np.maximum(risk[index], found)
    return {"risk": risk, "governing_onp_nm": governing_nm}
