"""Controller intervention: the risk of a pair lasts for a window of H = T + τ (section 3.15.2)."""

from collections.abc import Callable
from typing import Self, TypeAlias

import numpy as np
from pydantic import Field, model_validator

from riskcore.errors import InputError
from riskcore.models.circular343.integrals.many_times import mean_over_times
from riskcore.models.circular343.laws.weights import check_weights
from riskcore.models.model import Axes
from riskcore.models.points import Column, Floats, Indices, Points
from riskcore.models.values import Number, Structure, Value

_LONGEST_MIN = 240
FEW_TIMES = 8  # up to here, a plain sum is quicker than interpolation
_INSTANT_MIN = 1e-9  # stands for T → 0
_GAMMA_TAIL = 1e-20


class Times(Structure):
    """Intervention times with their probabilities, or measured ones that count equally."""

    times_min: tuple[Number, ...] = Field(description="Intervention times in minutes")
    weights: tuple[Number, ...] | None = Field(
        default=None, description="Probability of each time; equal if left out"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.times_min or min(self.times_min) < 0 or max(self.times_min) > _LONGEST_MIN:
            raise InputError(f"give one or more times_min, in minutes from 0 to {_LONGEST_MIN}")
        if self.weights is not None:
            check_weights(self.weights, len(self.times_min), "time")
        return self

    def atoms(self) -> tuple[Floats, Floats]:
        """The distinct times in rising order, and their probabilities."""
        times, index = np.unique(self.times_min, return_inverse=True)
        masses = np.bincount(index, self.weights)
        return times[masses > 0], masses[masses > 0] / masses.sum()


class Gamma(Structure):
    """τ = shift + a gamma variable."""

    shape: Number = Field(description="Shape of the gamma law, 0.5 to 100")
    scale_min: Number = Field(description="Scale in minutes, 0.01 to 10")
    shift_min: Number = Field(default=0.0, description="Shortest time in minutes, 0 to 60")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, low, high in ("shape", 0.5, 100), ("scale_min", 0.01, 10), ("shift_min", 0, 60):
            if not low <= getattr(self, key) <= high:
                raise InputError(f"{key} is out of range; give a number from {low} to {high}")
        return self

    def exceeded_min(self, chance: Floats) -> Floats:
        """The times that τ exceeds with each `chance`."""
        from scipy.special import gammainccinv

        return self.shift_min + self.scale_min * gammainccinv(self.shape, chance)

    def atoms(self) -> tuple[Floats, Floats]:
        """A fine discrete law: 4096 cells, each with its own mass at its own mean."""
        from scipy.special import gammaincc, gammainccinv

        ends = np.linspace(0, 1, 4097) ** 2 * gammainccinv(self.shape, _GAMMA_TAIL)
        masses, moments = (-np.diff(gammaincc(self.shape + n, ends)) for n in (0, 1))
        used = (masses > 1e-9) | (ends[1:] > self.shape)  # the far left is lost in rounding
        times = self.shift_min + self.scale_min * self.shape * moments[used] / masses[used]
        return times, masses[used]


Law: TypeAlias = Times | Gamma
# The risk of one pair, for points and the length of each one's window in hours.
WindowRisk: TypeAlias = Callable[[Points, Floats], Floats]

_THREE_WAYS = Times(times_min=(4, 10.5, 13.5), weights=(0.9025, 0.0475, 0.05))
_FOUR_WAYS = Times(times_min=(4, 7.5, 10.5, 13.5), weights=(0.9025, 0.0475, 0.0475, 0.0025))
_SMOOTH = Gamma(shape=4, scale_min=1, shift_min=2)

# The law of τ and the pairs per flight hour. Eq. 39 blends mod0 with τ = 0, and has NP = 1/T.
MODELS: dict[str, tuple[Law, float]] = {
    "mod0": (_THREE_WAYS, 1),
    "mod1": (_SMOOTH, 1),
    "mod2": (_THREE_WAYS, 4),
    "mod3": (_SMOOTH, 4),
    "mod4": (Times(times_min=(5, 11.5, 14.5), weights=_THREE_WAYS.weights), 1),
    "mod5": (Times(times_min=(4, 7), weights=(0.95, 0.05)), 1),
    "mod6": (_FOUR_WAYS, 1),
    "mod7": (_FOUR_WAYS, 4),
    "eq39": (_THREE_WAYS, np.nan),
}


def law_and_pairs(model: Value) -> tuple[Law, float]:
    """A `tau_model` as in MODELS. A user's own law has one pair per flight hour."""
    return (model, 1.0) if isinstance(model, Law) else MODELS[str(model)]


def check_pairs(axes: Axes) -> None:
    """Refuse NP = 1/T at T = 0, except under eq. 39, whose risk has a limit there."""
    if (
        "1/T" in axes["pairs_per_hour"]
        and any(model != "eq39" for model in axes["tau_model"])
        and any(isinstance(t, float) and t < _INSTANT_MIN for t in axes["interval_min"])
    ):
        raise InputError(
            "pairs_per_hour: 1/T makes the risk infinite at interval_min 0; "
            "start interval_min above 0, as in {from: 1, to: 30, step: 1}"
        )


def hourly_risk(
    points: Points,
    window_risk: WindowRisk,
    depends_on: tuple[str, ...],
    tolerance: float,
    gamma_risk: Callable[[Points, Gamma], Floats] | None = None,
) -> Floats:
    """NP times the mean of `window_risk` over τ.

    `depends_on` names all that `window_risk` reads. A law of many times is interpolated to about
    `tolerance`, and so is a gamma law unless `gamma_risk` gives its mean.
    """
    column = points.columns["tau_model"]
    models = [law_and_pairs(model) for model in column.values]
    pairs = np.where(
        points.equals("pairs_per_hour", "model"),
        np.array([count for _, count in models])[column.codes],
        points.numbers("pairs_per_hour"),
    )
    per_report = np.isnan(pairs)
    interval_min = points.numbers("interval_min")
    if per_report.any():
        interval_min = np.where(per_report, np.maximum(interval_min, _INSTANT_MIN), interval_min)
        pairs[per_report] = 60 / interval_min[per_report]
        points = points.with_numbers("interval_min", interval_min)

    # Models that differ only in NP share their work.
    numbering: dict[object, int] = {}
    codes = np.array([numbering.setdefault(law, len(numbering)) for law, _ in models])
    laws = Column(list(numbering), codes[column.codes])  # type: ignore[arg-type]
    cases, spread = Points({**points.columns, "tau_model": laws}, points.size).distinct(
        "tau_model", "interval_min", *depends_on
    )
    risk = _mean_over_tau(cases, window_risk, tolerance, gamma_risk)[spread]

    blend = np.flatnonzero(points.equals("tau_model", "eq39"))
    if blend.size:
        interval_h = interval_min[blend] / 60
        share = np.minimum(1, 3 * interval_h)
        at_once = window_risk(points.take(blend), interval_h)
        risk[blend] = (1 - share) * at_once + share * risk[blend]
    return pairs * risk


def _mean_over_tau(
    cases: Points,
    window_risk: WindowRisk,
    tolerance: float,
    gamma_risk: Callable[[Points, Gamma], Floats] | None,
) -> Floats:
    interval_min = cases.numbers("interval_min")

    def risk_at(index: Indices, tau_min: Floats) -> Floats:
        return window_risk(cases.take(index), (interval_min[index] + tau_min) / 60)

    risk = np.zeros(cases.size)
    terms = []
    for (law,), index in cases.groups("tau_model"):
        if isinstance(law, Gamma) and gamma_risk:
            risk[index] = gamma_risk(cases.take(index), law)
            continue
        times, masses = law.atoms()
        if times.size > FEW_TIMES:
            risk[index] = mean_over_times(risk_at, index, times, masses, tolerance)
        else:
            terms.append(np.broadcast_arrays(index[:, None], times, masses))
    if terms:  # in one call, so that equal windows of different laws are computed once
        case, tau_min, mass = (
            np.concatenate(parts, axis=None) for parts in zip(*terms, strict=True)
        )
        risk += np.bincount(case, mass * risk_at(case, tau_min), cases.size)
    return risk
