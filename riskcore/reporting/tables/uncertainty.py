"""The tables of a sweep's uncertainty: its limits, its risk and each parameter's effect."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from riskcore.engine.solving.solver import Status
from riskcore.engine.solving.uncertainty import QUANTILES
from riskcore.models.points import Floats
from riskcore.reporting import wording
from riskcore.reporting.assumptions import held_fixed
from riskcore.reporting.cells import Searched
from riskcore.reporting.numbers import number_text, risk_text
from riskcore.reporting.tables.printed import Cell, Printed, cut_notice
from riskcore.reporting.tables.table import ABOVE_TLS, MISSING, NEVER, NOT_APPLICABLE, read_table
from riskcore.reporting.uncertainty import Sampled, read_sampled
from riskcore.study.selection import axis_entries
from riskcore.study.sweep import Sweep
from riskcore.study.view import Entry

# By its two headings, the cells of each column.
Columns = dict[tuple[str, str], list[Cell]]

# A limit gets a further digit here, to be set beside its sampling error.
_MORE_PLACES = 1
_ERROR = "±"
_ERROR_NOTE = f"{_ERROR} is the standard error of the sampling; more 'samples' reduce it."
_COUNTS = {
    "never_met_samples": "never met",
    "window_samples": "only a window",
    "impossible_samples": "impossible",
    "met_throughout_samples": "met throughout",
}


def uncertainty_tables(sweep: Sweep, out: Path, max_rows: int) -> dict[str, Printed]:
    """By short name, the most wanted first. A sweep with nothing uncertain has none."""
    if sweep.uncertain is None:
        return {}
    sampled = read_sampled(sweep, out)
    tables = {"limits": _limits(sampled, out, max_rows)} if sweep.solve else {}
    return tables | {"risk": _risk(sampled, max_rows), "effects": _effects(sampled, max_rows)}


def _limits(sampled: Sampled, out: Path, max_rows: int) -> Printed:
    sweep, arrays, rows = sampled.view.sweep, sampled.arrays, sampled.rows
    search = Searched.of(sweep)
    nominal = read_table(None, sampled.view, out, len(rows), len(rows))
    nominal = replace(nominal, more_places=_MORE_PLACES)
    columns: Columns = {("Nominal", "limit"): [cells[0] for cells in nominal.printed().cells]}
    for i, share in enumerate(QUANTILES):
        pairs = zip(arrays["limit"][:, i].tolist(), arrays["status"][:, i], strict=True)
        columns[f"{share:.0%}", "point"] = [_limit(search, *pair) for pair in pairs]
        columns[f"{share:.0%}", _ERROR] = _errors(arrays["limit_error"][:, i])
    counted = {text: arrays[name] for name, text in _COUNTS.items() if arrays[name].any()}
    for text, counts in counted.items():
        columns["Samples", text] = [Cell(str(count), count) for count in counts.tolist()]

    cautious = QUANTILES[0] if search.upwards else QUANTILES[-1]
    introduction = (
        f"{wording.description(sampled.view)} The {cautious:.0%} point is the cautious one: "
        f"it meets the TLS in {QUANTILES[-1]:.0%} of the samples."
    )
    counting = (
        "A sample with no limit (never met, only a window, or impossible) counts as the most "
        f"restrictive, and a point that falls among those reads “{NEVER}”. "
        f"One that is met throughout counts as {search.throughout_text}."
    )
    notes = [*nominal.marks, counting if counted else "Every sample has a limit in the range."]
    return _printed(sampled, "the limit", introduction, rows, columns, notes, max_rows)


def _risk(sampled: Sampled, max_rows: int) -> Printed:
    sweep, arrays, rows = sampled.view.sweep, sampled.arrays, sampled.rows
    if name := sweep.solve:
        rows = [row | {name: entry} for row in rows for entry in axis_entries(sweep, name)]
    means = arrays["mean_risk"].ravel()[:max_rows].tolist()
    mean, chance = "Mean risk", "Chance that the TLS is met"
    columns: Columns = {
        (mean, "per flight hour"): list(map(_mean_risk, means, map(sampled.tls, rows))),
        (mean, _ERROR): _errors(arrays["mean_risk_error"].ravel()),
        (chance, "%"): _percents(arrays["chance_met"], math.floor),
        (chance, _ERROR): _errors(100 * arrays["chance_met_error"].ravel()),
    }
    notes = ["The chance is rounded down."]
    if any(cell.text.endswith(ABOVE_TLS) for cell in columns[mean, "per flight hour"]):
        notes.append(f"{ABOVE_TLS} Above the TLS.")
    if arrays["chance_impossible"].any():
        columns["Impossible", "%"] = _percents(arrays["chance_impossible"], math.ceil)
        notes.append(f"An impossible sample fails the TLS, and leaves the mean {MISSING}.")
    introduction = f"Over all samples, against {wording.target_text(sampled.view)}."
    return _printed(sampled, "risk", introduction, rows, columns, notes, max_rows)


def _effects(sampled: Sampled, max_rows: int) -> Printed:
    sweep, arrays = sampled.view.sweep, sampled.arrays
    effects, names = arrays["total_effect"], list(sampled.uncertain.distributions)
    columns: Columns = {}
    notes = ["Effects overlap where parameters act together, so they may add up to more than 1."]
    if sweep.solve:
        columns["Taken at", wording.heading(sweep, sweep.solve)] = [
            Cell(f"{at:g}", at) for at in arrays["effect_at"].tolist()
        ]
        notes.append(
            "They are taken at the nominal limit, else a window's far end or the safe end."
        )
    for i in np.argsort(-np.nan_to_num(effects).mean(axis=0), kind="stable"):
        heading = wording.capital(wording.noun(sweep, names[i]))
        columns[heading, "effect"] = [
            Cell(NOT_APPLICABLE) if math.isnan(x) else Cell(f"{x:.3f}", x)
            for x in effects[:, i].tolist()
        ]
        columns[heading, _ERROR] = _errors(arrays["total_effect_error"][:, i])
    if np.isnan(effects).any():
        notes.append(f"{NOT_APPLICABLE}: risk is the same in every sample.")
    if (counts := arrays["effect_impossible_samples"]).any():
        columns["Samples", "impossible"] = [Cell(str(n), n) for n in counts.tolist()]
        notes.append("An impossible sample counts as an accident every hour.")
    introduction = (
        "Each parameter's total effect (Sobol's index): the share of the variance of log risk that "
        "would remain if only that parameter were uncertain."
    )
    return _printed(sampled, "what matters", introduction, sampled.rows, columns, notes, max_rows)


def _printed(
    sampled: Sampled,
    subject: str,
    introduction: str,
    rows: Sequence[dict[str, Entry]],
    columns: Columns,
    notes: Sequence[str],
    max_rows: int,
) -> Printed:
    view, sweep, shown = sampled.view, sampled.view.sweep, rows[:max_rows]
    return Printed(
        title=f"{sweep.name}, uncertainty: {subject}",
        introduction=[
            introduction,
            f"{wording.uncertain_text(sweep)} {held_fixed(view, is_sampled=True)}",
        ],
        row_headings=[wording.heading(sweep, name) for name in rows[0]],
        columns=list(columns),
        flat_columns=[" ".join(path) for path in columns],
        labels=[[wording.entry_label(view, *place) for place in row.items()] for row in shown],
        cells=[[column[i] for column in columns.values()] for i in range(len(shown))],
        all_rows=len(rows),
        notice=cut_notice(len(shown), len(rows), sampled.file),
        notes=[*notes, _ERROR_NOTE],
        cautions=[*sweep.cautions(), *sweep.uncertainty_cautions()],
    )


def _limit(search: Searched, limit: float, status: int) -> Cell:
    if math.isnan(limit):
        return Cell(NEVER, fails=True)
    if status == Status.MET_THROUGHOUT:
        return Cell(search.throughout_text, limit)
    text = search.limit_text(limit, _MORE_PLACES)
    return Cell(text, float(text))


def _mean_risk(risk: float, tls: float) -> Cell:
    if math.isnan(risk):
        return Cell(MISSING, fails=True)
    return Cell(risk_text(risk, tls, 3) + ABOVE_TLS * (risk > tls), risk, risk > tls)


def _percents(shares: Floats, rounded: Callable[[float], int]) -> list[Cell]:
    percents = (rounded(round(1000 * share, 9)) / 10 for share in shares.ravel().tolist())
    return [Cell(f"{percent:.1f}", percent) for percent in percents]


def _errors(errors: Floats) -> list[Cell]:
    return [Cell("–") if math.isnan(x) else Cell(_error_text(x), x) for x in errors.tolist()]


def _error_text(error: float) -> str:
    return f"{float(f'{error:.2g}'):g}" if error >= 1e-4 else number_text(error, 2)
