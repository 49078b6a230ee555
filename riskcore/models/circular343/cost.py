"""A rough cost of a point of each model, from counting the windows that it integrates.

Points share work only along the axes given, so scattered points cost what a grid of one does.
"""

from statistics import fmean

from riskcore.models.circular343 import tracks
from riskcore.models.circular343.laws.intervention import FEW_TIMES, Gamma, Law, law_and_pairs
from riskcore.models.circular343.laws.separation import AnyHistogram
from riskcore.models.circular343.laws.speed_mixture import mixture_of
from riskcore.models.circular343.parameters import numbers_on
from riskcore.models.model import Axes

_SAME_TRACK_WINDOW_S = 1e-5
_CROSSING_WINDOW_S = 1e-4
_RECIPROCAL_CLIMB_S = 2.5e-4
_SHARE_OF_RUNGS_TRIED = 0.6
_EDGES_IN_REACH = 6
_NOMINAL_SPEEDS = 30


def longitudinal_seconds(axes: Axes) -> float:
    laws = {law_and_pairs(model)[0] for model in axes["tau_model"]}
    edges = fmean(
        min(len(law.weights) + 1, _EDGES_IN_REACH) if isinstance(law, AnyHistogram) else 1
        for law in axes["separation_law"]
    )
    same_track = _SAME_TRACK_WINDOW_S * sum(_windows(law, gamma=12, many=200) for law in laws)
    same_track /= len(axes["offset_nm"])
    crossing = _CROSSING_WINDOW_S * sum(_windows(law, gamma=40, many=60) for law in laws)
    crossing *= fmean(9 if o == "random" else 2 if o else 1 for o in axes["offset_nm"])
    crossing *= fmean(
        max(1, 4 / b) ** 2 if isinstance(b, float) else 1 for b in axes["speed_bin_kt"]
    )
    each = tracks.seconds(axes, same_track, crossing)
    return each * _onps(axes) * _scales(axes) * edges / len(axes["tau_model"])


def time_based_seconds(axes: Axes) -> float:
    return _NOMINAL_SPEEDS * longitudinal_seconds({**axes, "speed_bin_kt": ["none"]})


def reciprocal_seconds(axes: Axes) -> float:
    return _RECIPROCAL_CLIMB_S * _onps(axes) * _scales(axes) / len(axes["offset_nm"])


def _onps(axes: Axes) -> float:
    """The ONPs tried for a point: its RNP, and its share of the rungs that are no RNP."""
    if "worst" not in axes["onp"]:
        return 1
    rnps = set(numbers_on(axes, "rnp_nm"))
    top = max(rnps)
    ladders = [ladder for ladder in axes["onp_ladder_nm"] if isinstance(ladder, tuple)]
    rungs = fmean(sum(rung < top for rung in set(ladder) - rnps) for ladder in ladders)
    return 1 + _SHARE_OF_RUNGS_TRIED * rungs / len(rnps)


def _scales(axes: Axes) -> float:
    return fmean(len(law.scales_kt) if law else 1 for law in map(mixture_of, axes["speed_law"]))


def _windows(law: Law, gamma: int, many: int) -> int:
    if isinstance(law, Gamma):
        return gamma
    return len(law.times_min) if len(law.times_min) <= FEW_TIMES else many
