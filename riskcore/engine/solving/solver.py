"""Where risk reaches the target level of safety (TLS) along one axis.

The limit is the end of the stretch that meets the TLS from the axis's safe end. The grid and a scan
between its values bracket it. The model is then asked at ticks, the multiples of 0.001, until two
neighbours fall on either side. The result is the safe one of the two, whatever the grid's step.
"""

import math
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from riskcore.engine.solving.scan import Ask, Samples, scan
from riskcore.models.evaluation import evaluate
from riskcore.models.model import Arrays, Model
from riskcore.models.points import Floats, Indices, Points
from riskcore.models.values import Value

TICKS_PER_UNIT = 1000
_SECANT_ROUNDS = 6
_WIDENING_STEPS = 16
_MAX_SAMPLES_AT_ONCE = 400_000


class Status(IntEnum):
    SOLVED = 0
    NEVER_MET = 1
    MET_THROUGHOUT = 2
    WINDOW = 3


def find_limits(
    model: Model,
    rows: Points,
    name: str,
    grid: Sequence[Value],
    tls: float | Floats,
    on_grid: Arrays | None = None,
    widen_to: float | None = None,
) -> Arrays:
    """`limit`, `status`, `reason`, `window_from` and `window_to` for each row.

    `grid` ascends along `name`. `on_grid` holds `risk` and `reason` by row and grid value, if they
    are known already. `reason` is not 0 where an impossible point, rather than the TLS, ends the
    safe stretch or stands at the safe end.

    With `widen_to` the grid is a default, not a user's choice. Where its safe end fails, that end
    moves out to `widen_to`; where it is impossible, it moves in.
    """
    parameter = model.parameter(name)
    assert parameter.search is not None and parameter.numbers is not None
    # Ticks ascend from the safe end. A count is solved for in whole numbers.
    sign = parameter.sign_from_safe_end
    per_unit = sign * (1 if parameter.numbers.whole else TICKS_PER_UNIT)

    def at(index: Indices, ticks: Floats) -> Points:
        return rows.take(index).with_numbers(name, ticks / per_unit + 0.0)

    def ask(index: Indices, ticks: Floats) -> Arrays:
        return evaluate(model, at(index, ticks))

    def step_at(index: Indices, ticks: Floats) -> Floats:
        return model.scan_step(at(index, ticks), name) * abs(per_unit)

    axis = np.array(grid, dtype=float)
    ticks = np.round(axis[::sign] * per_unit, 6)
    extension = np.empty(0) if widen_to is None else _extension(widen_to * per_unit, ticks)
    targets = np.broadcast_to(tls, rows.size)
    most_samples = ticks.size + extension.size + scan_samples(model, rows, name, axis).max()
    batch_count = min(rows.size, math.ceil(rows.size * most_samples / _MAX_SAMPLES_AT_ONCE))

    parts = []
    for batch in np.array_split(np.arange(rows.size), batch_count):
        row = np.repeat(batch, axis.size)
        if on_grid is None:
            known = evaluate(model, rows.take(row).with_numbers(name, np.tile(axis, batch.size)))
        else:
            known = {key: array.reshape(rows.size, -1)[batch] for key, array in on_grid.items()}
        risk, reason = (known[k].reshape(batch.size, -1)[:, ::sign] for k in ("risk", "reason"))
        samples = Samples(row, np.tile(ticks, batch.size), risk.ravel(), reason.ravel())
        samples = scan(
            _widened(samples, ask, targets, extension),
            ask,
            targets,
            step_at,
            parameter.search.step * abs(per_unit),
        )
        if widen_to is not None:
            samples = _from_first_possible(samples)
        parts.append(_first_stretch(samples, ask, targets))
    found = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    is_window = found["status"] == Status.WINDOW
    start, end = found["start"] / per_unit + 0.0, found["end"] / per_unit + 0.0
    return {
        "limit": np.where(is_window, np.nan, end),
        "status": found["status"],
        "reason": found["reason"],
        "window_from": np.where(is_window, np.minimum(start, end), np.nan),
        "window_to": np.where(is_window, np.maximum(start, end), np.nan),
    }


def scan_samples(model: Model, rows: Points, name: str, grid: Floats) -> Floats:
    """Roughly how many samples the scan adds to each row's grid."""
    middle = np.full(rows.size, grid[grid.size // 2])
    step = model.scan_step(rows.with_numbers(name, middle), name)
    return np.maximum(np.ptp(grid) / np.maximum(step, 1 / TICKS_PER_UNIT) - grid.size, 0)


def _extension(widest: float, ticks: Floats) -> Floats:
    """Ticks from `widest` up to the grid, closer together near the grid."""
    distance = np.linspace(1, 0, _WIDENING_STEPS, endpoint=False) ** 2 * (ticks[0] - widest)
    added = np.unique(np.ceil(np.round(ticks[0] - distance, 6)))
    return added[added < ticks[0]]


def _widened(samples: Samples, ask: Ask, tls: Floats, extension: Floats) -> Samples:
    """The rows whose safe end exceeds the TLS get the samples of `extension` before it."""
    before = np.flatnonzero(samples.starts() & (samples.risk > tls[samples.row]))
    if not before.size or not extension.size:
        return samples
    tick, before = np.tile(extension, before.size), np.repeat(before, extension.size)
    answer = ask(samples.row[before], tick)
    new = Samples(samples.row[before], tick, answer["risk"], answer["reason"])
    return samples.with_new(before, new)


def _from_first_possible(samples: Samples) -> Samples:
    possible = samples.reason == 0
    none_possible = ~np.isin(samples.row, samples.row[possible])
    return samples.take(possible | samples.any_earlier(possible) | none_possible)


def _first_stretch(samples: Samples, ask: Ask, tls: Floats) -> Arrays:
    """Each row's `status` and `reason`, and the `start` and `end` of its stretch in ticks.

    `scan` leaves each row as some failures, then the stretch, then at most one failure.
    """
    meets = samples.meets(tls)
    first = np.flatnonzero(samples.starts())
    last = np.append(first[1:], meets.size) - 1
    met_count = np.add.reduceat(meets.astype(np.intp), first)
    status = np.select(
        [met_count == 0, ~meets[first], meets[last]],
        [Status.NEVER_MET, Status.WINDOW, Status.MET_THROUGHOUT],
        Status.SOLVED,
    ).astype(np.int8)
    last_met = np.where(meets[last], last, last - 1)
    first_met = np.minimum(last_met - met_count + 1, last)
    start, end = (np.where(met_count > 0, samples.tick[i], np.nan) for i in (first_met, last_met))
    reason = samples.reason[first]

    closed = np.flatnonzero((met_count > 0) & ~meets[last])
    refined, beyond = _refine(samples, last_met[closed], 1, ask, tls)
    end[closed] = np.maximum(refined, start[closed])
    reason[closed] = np.where(status[closed] == Status.SOLVED, beyond, reason[closed])

    windows = np.flatnonzero(status == Status.WINDOW)
    refined, _ = _refine(samples, first_met[windows], -1, ask, tls)
    start[windows] = np.minimum(refined, end[windows])
    return {"status": status, "reason": reason, "start": start, "end": end}


def _refine(
    samples: Samples, met: Indices, side: int, ask: Ask, targets: Floats
) -> tuple[Floats, Indices]:
    """The last safe tick between each sample in `met` and its failing neighbour on that `side`.

    Narrows by secants in log risk, else by halving. Also returns the reason at the failing tick.
    """
    bracket = np.stack([met, met + side])
    row, reason = samples.row[met], samples.reason[met + side]
    recent_ticks, recent_risks = side * samples.tick[bracket], samples.risk[bracket]
    safe, failing = np.floor(recent_ticks[0]), np.ceil(recent_ticks[1])
    rounds = 0
    while (open_ := np.flatnonzero(failing - safe > 1)).size:
        low, high, tls = safe[open_], failing[open_], targets[row[open_]]
        (x0, x1), (r0, r1) = recent_ticks[:, open_], recent_risks[:, open_]
        with np.errstate(all="ignore"):
            secant = x1 + (x0 - x1) * np.log(tls / r1) / np.log(r0 / r1)
        trusted = (low <= secant) & (secant <= high) & (rounds < _SECANT_ROUNDS)
        trial = np.clip(np.floor(np.where(trusted, secant, (low + high) / 2)), low + 1, high - 1)

        answer = ask(row[open_], side * trial)
        meets = answer["risk"] <= tls
        safe[open_[meets]] = trial[meets]
        failing[open_[~meets]] = trial[~meets]
        reason[open_[~meets]] = answer["reason"][~meets]
        recent_ticks[:, open_], recent_risks[:, open_] = (x1, trial), (r1, answer["risk"])
        rounds += 1
    return side * safe, reason.astype(np.intp)
