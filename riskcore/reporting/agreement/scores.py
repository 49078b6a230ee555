"""How well the results reproduce the print: scores, outliers, and the cells left unscored."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from riskcore.published import faa, icao
from riskcore.published.comparison import (
    RESOLUTION_MIN,
    TOLERANCE_MIN,
    TOLERANCE_SHARE,
    Comparison,
    Outcome,
)
from riskcore.published.family import Family
from riskcore.published.inferred import INFERRED
from riskcore.published.scores import SUBSETS, Score, is_number, score
from riskcore.reporting.agreement.page import (
    Found,
    Section,
    Table,
    cell_tables,
    count_text,
    share_text,
)
from riskcore.reporting.wording import capital

_WITHIN_MIN = f"within {TOLERANCE_MIN:g} min"
_WITHIN_SHARE = f"within {TOLERANCE_SHARE:.0%}"
_SMALLEST_PLOTTED = 1e-20


def score_section(found: Found) -> Section:
    intervals = Table(
        "Reporting intervals: computed less printed, in minutes",
        ["Cells", "Reading", "Scored", _WITHIN_MIN.capitalize(), "Median", "Lowest", "Highest"],
        [row for family in icao.INTERVALS for row in _interval_rows(family, found.get(family, ()))],
    )
    values = Table(
        "Risks and other values: computed over printed",
        ["Cells", "Scored", _WITHIN_SHARE.capitalize(), "Within a factor of 2", "Lowest",
         "Highest", "Not scored"],
        [row for f in (*icao.RISKS, *faa.FAMILIES) for row in _value_rows(f, found.get(f, ()))],
    )  # fmt: skip
    paragraphs = [
        "A published cell is compared only where a sweep has all of its inputs and assumptions. "
        "The published values feed no computation. agreement.csv has every comparison."
    ]
    if intervals.rows:
        paragraphs.append(
            "An interval counts as 0 if the target is never met, and as 30 from 30 minutes up. "
            "Converged integrals allow slightly longer intervals than the circular prints; speeds "
            "in 5 kt bins remove most of that. The published minima govern operations."
        )
    if any(family in found for family in icao.OUT_OF_SAMPLE):
        paragraphs.append(
            "No convention was inferred from Tables 3.9 and 3.10, so they alone test the model "
            "out of sample. An interval printed as > 14 counts as at most 14."
        )
        paragraphs += _less_cautious_lines(found)
    if any(family in found for family in faa.FAMILIES):
        paragraphs.append(
            "The FAA's tables are scored with method as_published, which exists to reproduce "
            "them. Method sound is the one for a safety case, and is not expected to agree."
        )
    tables = [table for table in (intervals, values) if table.rows]
    return Section("Agreement with the publications", paragraphs, tables)


def _interval_rows(family: Family, comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    subsets = {family.title: comparisons}
    for name, keep in SUBSETS.get(family, {}).items():
        subsets[f"{_short_title(family)}, {name}"] = list(filter(keep, comparisons))
    for reading in family.readings:
        for name, subset in subsets.items():
            result = score(subset, reading)
            if result.count:
                spread = np.quantile(result.differences, [0.5, 0, 1])
                yield [
                    capital(name),
                    reading.name,
                    f"{result.count:,}",
                    _part_text(result.agreeing, result),
                    *(f"{minutes:+z.2f}" for minutes in spread),
                ]


def _value_rows(family: Family, comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    result = score(comparisons, family.readings[0])
    if result.count:
        yield [
            family.name,
            f"{result.count:,}",
            _part_text(result.agreeing, result),
            _part_text(result.within_factor_of_2, result),
            *(f"{1 + share:.2f}" for share in np.quantile(result.differences, [0, 1])),
            f"{result.unscored:,}",
        ]


def _short_title(family: Family) -> str:
    return family.title.partition(",")[0]


def _part_text(part: int, result: Score) -> str:
    return f"{part:,} ({share_text(part, result.count)})"


def _less_cautious_lines(found: Found) -> Iterator[str]:
    """A table that nothing was inferred from, if most of its intervals compute longer."""
    for family in icao.OUT_OF_SAMPLE:
        numbers = score(filter(is_number, found.get(family, ())), icao.CONVERGED).differences
        longer = np.count_nonzero(numbers > 0)
        if numbers.size and np.median(numbers) > RESOLUTION_MIN:
            yield (
                f"riskcore is less cautious than {_short_title(family)}: it allows a longer "
                f"interval in {longer} of {count_text(numbers.size)} printed as a number, by a "
                f"median of {np.median(numbers):.2f} min and up to {numbers.max():.2f}."
            )


def score_lines(found: Found) -> Iterator[str]:
    """The scores of the circular, then of the FAA's reports."""
    parts = [
        f"{share_text(result.agreeing, result.count)} of {count_text(result.count)} "
        f"in {_short_title(family)}"
        for family in icao.INTERVALS
        if (result := score(found.get(family, ()), family.readings[0])).count
    ]
    if parts:
        yield f"{icao.CIRCULAR}, {_WITHIN_MIN} of the print: {'; '.join(parts)}."
    yield from _less_cautious_lines(found)
    result = score((c for family in faa.FAMILIES for c in found.get(family, ())), faa.AS_PUBLISHED)
    if result.count:
        yield (
            f"FAA reports, as_published {_WITHIN_SHARE} of the print: "
            f"{share_text(result.agreeing, result.count)} of {count_text(result.count)}."
        )


def outlier_section(found: Found) -> Section:
    def reasons(c: Comparison) -> str:
        missed = (c.reason(r) for r in c.readings if c.outcome(r) is Outcome.OUTLIER)
        return "; ".join(dict.fromkeys(missed))

    return Section(
        "Outliers",
        [f"Every scored cell that a reading does not bring {_WITHIN_MIN}, or {_WITHIN_SHARE}."],
        cell_tables(found, reasons, {"Reason": reasons}, lambda reading: reading.scored),
    )


def unscored_section(found: Found) -> Section:
    columns = {"Status": lambda c: c.cell.status, "Reason": lambda c: c.why_unscored}
    return Section(
        "Errata and other cells that are not scored",
        [
            "An erratum is at odds with the rest of its publication, and a quoted cell comes from "
            "an earlier paper. These statuses and their reasons are model-labelled."
        ],
        cell_tables(found, lambda c: c.why_unscored, columns),
    )


def inferred_section(found: Found) -> Section:
    publications = {family.publication for family in found}
    rows = [[name, *items] for name, items in INFERRED.items() if name in publications]
    header = ["Publication", "In every result", "Only to reproduce the print"]
    return Section(
        "What was inferred from the tables",
        [
            "The publications leave out some constants and rules. These were inferred from the "
            "same tables that are scored here, so the scores are no independent check of them."
        ],
        [Table("Inferred constants and rules", header, rows)] if rows else [],
    )


def scatter_plots(found: Found) -> list[dict[str, Any]]:
    plots = [
        _scatter(name, family.name, "min", list(filter(is_number, found.get(family, ()))))
        for name, family in (("same_track", icao.SAME_TRACK), ("crossing", icao.CROSSING))
    ]
    rates = [
        c
        for family in faa.FAMILIES
        for c in found.get(family, ())
        if c.cell.quantity in faa.RATES and c.cell.value >= _SMALLEST_PLOTTED and not c.why_unscored
    ]
    title = f"FAA reports, where both rates are {_SMALLEST_PLOTTED:g} or more"
    plots.append(_scatter("faa_rates", title, "per flight hour", rates))
    return [plot for plot in plots if plot["series"]]


def _scatter(name: str, title: str, unit: str, cells: Sequence[Comparison]) -> dict[str, Any]:
    log = unit != "min"
    series: dict[str, dict[str, Any]] = {}
    for c in cells:
        for reading in c.readings:
            value = c.answers[reading.name].value
            if (reading.scored or reading.sound) and (value >= _SMALLEST_PLOTTED or not log):
                empty = {"label": reading.name, "printed": [], "computed": []}
                points = series.setdefault(reading.name, empty)
                points["printed"].append(c.cell.value)
                points["computed"].append(float(f"{value:.3g}"))
    return {"name": name, "title": title, "unit": unit, "log": log, "series": [*series.values()]}
