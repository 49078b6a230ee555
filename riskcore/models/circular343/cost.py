"""A rough cost of the longitudinal model, from counting the windows that it integrates."""

from statistics import fmean

from riskcore.models.circular343 import tracks
from riskcore.models.circular343.laws.intervention import FEW_TIMES, Gamma, Law, law_and_pairs
from riskcore.models.circular343.laws.separation import Histogram
from riskcore.models.circular343.parameters import numbers_on
from riskcore.models.model import Axes

_SAME_TRACK_WINDOW_S = 1e-5
_CROSSING_WINDOW_S = 1e-4
_SHARE_OF_RUNGS_TRIED = 0.6
_EDGES_IN_REACH = 6


def seconds_per_point(axes: Axes) -> float:
    laws = {law_and_pairs(model)[0] for model in axes["tau_model"]}
    onps = 1 + _rungs(axes) / len(axes["rnp_nm"]) if "worst" in axes["onp"] else 1
    edges = fmean(
        min(len(law.edges_nm), _EDGES_IN_REACH) if isinstance(law, Histogram) else 1
        for law in axes["separation_law"]
    )
    same_track = _SAME_TRACK_WINDOW_S * sum(_windows(law, gamma=5, many=200) for law in laws)
    same_track /= len(axes["offset_nm"])
    crossing = _CROSSING_WINDOW_S * sum(_windows(law, gamma=40, many=60) for law in laws)
    crossing *= fmean(9 if o == "random" else 2 if o else 1 for o in axes["offset_nm"])
    crossing *= fmean(
        max(1, 4 / b) ** 2 if isinstance(b, float) else 1 for b in axes["speed_bin_kt"]
    )
    each = tracks.seconds(axes, same_track, crossing)
    return each * onps * edges / len(axes["tau_model"])


def _rungs(axes: Axes) -> float:
    """The ONPs that are tried besides the RNPs themselves."""
    rnps = set(numbers_on(axes, "rnp_nm"))
    top = max(rnps)
    ladders = [ladder for ladder in axes["onp_ladder_nm"] if isinstance(ladder, tuple)]
    return _SHARE_OF_RUNGS_TRIED * fmean(
        sum(rung < top for rung in set(ladder) - rnps) for ladder in ladders
    )


def _windows(law: Law, gamma: int, many: int) -> int:
    if isinstance(law, Gamma):
        return gamma
    return len(law.times_min) if len(law.times_min) <= FEW_TIMES else many
