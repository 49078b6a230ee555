"""What the distributions of uncertain parameters do to risk and to the limit.

The samples are several independently scrambled Sobol sequences. Each figure comes from all of them
together, and its standard error from how much the sequences differ.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from riskcore.engine.solving.solver import Status, find_limits
from riskcore.models.distribution import Distribution
from riskcore.models.evaluation import evaluate_in_batches
from riskcore.models.model import Arrays, Model
from riskcore.models.points import Floats, Points
from riskcore.models.values import Value

QUANTILES = (0.05, 0.5, 0.95)
SEQUENCES = 8
_MAX_POINTS_AT_ONCE = 100_000
# A quantile's slope is taken over this share on each side, divided by the root of the count: two
# neighbouring samples can lie close together by chance.
_SLOPE_REACH = 0.35


@dataclass(frozen=True)
class Sampling:
    """`solve`, `grid` and `widen_to` are the solver's; `solve` is None where nothing is solved."""

    distributions: Mapping[str, Distribution]
    samples: int
    seed: int
    solve: str | None
    grid: Sequence[Value]
    widen_to: float | None


def analyse(model: Model, rows: Points, tls: Floats, sampling: Sampling) -> Arrays:
    """The variables of uncertainty.nc for each row. Every row gets the same samples."""
    first, second = _draw(sampling)
    found = [
        _analyse_row(model, rows.take(np.array([index])), tls[index], sampling, first, second)
        for index in range(rows.size)
    ]
    return {name: np.stack([one[name] for one in found]) for name in found[0]}


def _draw(sampling: Sampling) -> tuple[Floats, Floats]:
    """Two independent sets of values, each by parameter and sample, sequence after sequence."""
    from scipy.stats import qmc  # slow to import

    laws = list(sampling.distributions.values())
    generators = np.random.default_rng(sampling.seed).spawn(SEQUENCES)
    length = sampling.samples // SEQUENCES
    shares = np.concatenate([qmc.Sobol(2 * len(laws), rng=g).random(length) for g in generators])
    values = np.array([law.quantile(x) for law, x in zip(laws * 2, shares.T, strict=True)])
    return values[: len(laws)], values[len(laws) :]


def _analyse_row(
    model: Model, row: Points, tls: float, sampling: Sampling, first: Floats, second: Floats
) -> Arrays:
    def sampled(point: Points, values: Floats) -> Points:
        points = point.take(np.zeros(values.shape[1], dtype=np.intp))
        for name, numbers in zip(sampling.distributions, values, strict=True):
            points = points.with_numbers(name, numbers)
        return points

    samples, found = sampled(row, first), {}
    if (name := sampling.solve) is None:
        risk = _evaluate(model, samples)["risk"]
    else:
        grid = np.array(sampling.grid, dtype=float)
        along = samples.take(np.repeat(np.arange(samples.size), grid.size))
        on_grid = _evaluate(model, along.with_numbers(name, np.tile(grid, samples.size)))
        risk = on_grid["risk"].reshape(samples.size, grid.size)
        sign = model.parameter(name).sign_from_safe_end
        limits = find_limits(model, samples, name, sampling.grid, tls, on_grid, sampling.widen_to)
        nominal = find_limits(model, row, name, sampling.grid, tls, None, sampling.widen_to)
        effect_at = _nearest_to_a_limit(nominal, sign, grid)
        found = _limit_figures(limits, sign) | {"effect_at": effect_at[0]}
        row = row.with_numbers(name, effect_at)

    # Saltelli's design: the first set, the second, and the first with one parameter of the second.
    swapped = np.arange(len(first))[:, None]
    sets = [first, second, *(np.where(swapped == i, second, first) for i in range(len(first)))]
    varied = _evaluate(model, sampled(row, np.concatenate(sets, axis=1)))["risk"]
    return found | _risk_figures(risk, tls) | _effect_figures(varied.reshape(len(sets), -1))


def _evaluate(model: Model, points: Points) -> Arrays:
    found = evaluate_in_batches(model, points, _MAX_POINTS_AT_ONCE)
    return {name: found[name] for name in ("risk", "reason")}


def _nearest_to_a_limit(nominal: Arrays, sign: int, grid: Floats) -> Floats:
    """The limit, else the end of a window that is furthest from the safe end, else the safe end."""
    window_end = nominal["window_to" if sign > 0 else "window_from"]
    without_limit = np.where(np.isnan(window_end), grid[::sign][0], window_end)
    return np.where(np.isnan(nominal["limit"]), without_limit, nominal["limit"])


def _limit_figures(limits: Arrays, sign: int) -> Arrays:
    """A sample with no limit ranks as the most restrictive; one met throughout has the far end."""
    status = limits["status"]
    restriction = np.where(np.isnan(limits["limit"]), np.inf, -sign * limits["limit"])
    shares = QUANTILES if sign < 0 else QUANTILES[::-1]
    value, error = _quantiles(restriction, shares)
    far_end = restriction[status == Status.MET_THROUGHOUT].max(initial=-np.inf)
    outcome = np.select(
        [np.isinf(value), value <= far_end],
        [Status.NEVER_MET, Status.MET_THROUGHOUT],
        Status.SOLVED,
    )
    impossible = np.isnan(limits["limit"]) & (limits["reason"] > 0)
    return {
        "limit": np.where(np.isinf(value), np.nan, -sign * value + 0.0),
        "limit_error": np.where(outcome == Status.SOLVED, error, np.nan),
        "status": outcome,
        "never_met_samples": np.sum((status == Status.NEVER_MET) & ~impossible),
        "window_samples": np.sum((status == Status.WINDOW) & ~impossible),
        "impossible_samples": np.sum(impossible),
        "met_throughout_samples": np.sum(status == Status.MET_THROUGHOUT),
    }


def _risk_figures(risk: Floats, tls: float) -> Arrays:
    """Over the first axis. An impossible sample fails the TLS and leaves the mean unknown."""
    impossible, met = np.isnan(risk), risk <= tls
    value, error = _quantiles(np.where(impossible, np.inf, risk), QUANTILES)
    return {
        "mean_risk": risk.mean(axis=0),
        "mean_risk_error": _error_of_mean(risk),
        "chance_met": met.mean(axis=0),
        "chance_met_error": _error_of_share(met),
        "chance_impossible": impossible.mean(axis=0),
        "risk_quantile": np.where(np.isinf(value), np.nan, value),
        "risk_quantile_error": error,
    }


def _effect_figures(risk: Floats) -> Arrays:
    """Sobol's total index of log risk, from the risks of Saltelli's design by set and sample.

    One NaN would make scipy return 0 for every parameter. An impossible sample therefore counts as
    an accident every hour, and a risk of 0 as the least that was seen.
    """
    impossible = np.isnan(risk)
    least = risk[risk > 0].min(initial=1.0)
    log_risk = np.log(np.where(impossible, risk[~impossible].max(initial=1.0), risk.clip(least)))
    by_sequence = [_total_index(part) for part in np.split(log_risk, SEQUENCES, axis=1)]
    varies = np.ptp(log_risk[:2]) > 0  # no share of no variance
    return {
        "total_effect": np.where(varies, _total_index(log_risk), np.nan),
        "total_effect_error": np.where(varies, _standard_error(np.array(by_sequence)), np.nan),
        "effect_impossible_samples": np.sum(impossible[0]),
    }


def _total_index(values: Floats) -> Floats:
    from scipy.stats import sobol_indices

    # scipy needs two parameters or more, and centres its arguments in place.
    mixed = np.concatenate([values[2:], values[:1]])
    outputs = {"f_A": values[:1].copy(), "f_B": values[1:2].copy(), "f_AB": mixed[:, None]}
    with np.errstate(all="ignore"):
        return np.asarray(sobol_indices(func=outputs, n=values.shape[1]).total_order[:-1])


def _quantiles(values: Floats, shares: Sequence[float]) -> tuple[Floats, Floats]:
    """Quantiles over the first axis, taken on the high side, and their errors, along the last.

    The error of the share of samples below a quantile is turned into values (Woodruff's method).
    """
    ordered, count = np.sort(values, axis=0), len(values)

    def at(share: Floats) -> Floats:
        index = np.clip(np.floor(share * count), 0, count - 1).astype(np.intp)
        return np.take_along_axis(ordered, index[None], axis=0)[0]

    quantiles, errors = [], []
    for share in (np.full(values.shape[1:], share) for share in shares):
        quantiles.append(at(share))
        margin = _error_of_share(values <= quantiles[-1])
        reach = np.maximum(margin, _SLOPE_REACH / math.sqrt(count))
        with np.errstate(invalid="ignore"):
            errors.append(margin * (at(share + reach) - at(share - reach)) / (2 * reach))
    error = np.stack(errors, axis=-1)
    return np.stack(quantiles, axis=-1), np.where(np.isinf(error), np.nan, error)


def _error_of_share(marked: np.ndarray) -> Floats:
    """Sequences can agree exactly, but no share is known to better than one sample."""
    return np.maximum(_error_of_mean(marked), 1 / len(marked))


def _error_of_mean(values: np.ndarray) -> Floats:
    return _standard_error(values.reshape(SEQUENCES, -1, *values.shape[1:]).mean(axis=1))


def _standard_error(by_sequence: Floats) -> Floats:
    return np.asarray(by_sequence.std(axis=0, ddof=1) / math.sqrt(SEQUENCES))
