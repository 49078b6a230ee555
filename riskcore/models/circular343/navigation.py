"""The worst case over observed navigation performance (ONP), and the mix of lateral offsets."""

from collections.abc import Callable

import numpy as np

from riskcore.models.circular343 import laplace
from riskcore.models.model import Arrays
from riskcore.models.points import Floats, Points

# Eq. 41: each offset in NM, with its share of pairs.
RANDOM_OFFSETS = {0.0: 5 / 25, 0.5: 8 / 25, 1.0: 6 / 25, 1.5: 4 / 25, 2.0: 2 / 25}

_CHOICE_OF_ONP = ("rnp_nm", "onp", "onp_ladder_nm")
_TRIALS_AT_ONCE = 2**17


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
    Of equal risks, the smallest ONP governs.
    """
    others = [name for name in points.columns if name not in _CHOICE_OF_ONP]
    rows, row_of = points.distinct(*others)
    given = points.numbers("onp")
    top = np.where(np.isnan(given), points.numbers("rnp_nm"), given)
    worst = points.equals("onp", "worst")
    risk, governing = np.empty(points.size), np.empty(points.size)
    for (ladder,), members in points.groups("onp_ladder_nm"):
        rungs = np.unique(ladder)
        members = members[np.argsort(row_of[members], kind="stable")]
        used, local = np.unique(row_of[members], return_inverse=True)
        step = max(1, _TRIALS_AT_ONCE // (rungs.size + 1))
        for start in range(0, used.size, step):
            block = slice(*np.searchsorted(local, [start, start + step]))
            index = members[block]
            risk[index], governing[index] = _climb(
                rows.take(used[start : start + step]),
                local[block] - start,
                top[index],
                np.searchsorted(rungs, top[index]) * worst[index],
                rungs,
                risk_at,
            )
    return {"risk": risk, "governing_onp_nm": governing}


def _climb(
    rows: Points,
    row: np.ndarray,
    top_nm: Floats,
    below: np.ndarray,
    rungs_nm: Floats,
    risk_at: Callable[[Points], Floats],
) -> tuple[Floats, Floats]:
    """The largest risk of each point's `row` over `top_nm` and the first `below` rungs."""
    height = np.zeros(rows.size, dtype=np.intp)
    np.maximum.at(height, row, below)
    ladder_row, rung = np.nonzero(np.arange(rungs_nm.size) < height[:, None])
    # A complex number is a pair that numpy can sort.
    pairs, spread = np.unique(
        np.concatenate([row + 1j * top_nm, ladder_row + 1j * rungs_nm[rung]]), return_inverse=True
    )
    trials = rows.take(pairs.real.astype(np.intp)).with_numbers("onp", pairs.imag)
    at_top, at_rungs = np.split(risk_at(trials)[spread], [row.size])

    table = np.full((rows.size, rungs_nm.size + 1), -np.inf)
    table[ladder_row, rung + 1] = at_rungs
    best = np.maximum.accumulate(table, axis=1)
    record = np.where(best[:, 1:] > best[:, :-1], np.arange(rungs_nm.size), 0)
    best_rung = np.maximum.accumulate(record, axis=1)[row, below - 1]
    on_ladder = best[row, below]
    return np.maximum(on_ladder, at_top), np.where(on_ladder >= at_top, rungs_nm[best_rung], top_nm)
