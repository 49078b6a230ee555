"""Where the publications are less safe than they claim, and their minima beside computed ones."""

from collections.abc import Iterator, Sequence

from riskcore.published import faa, icao
from riskcore.published.comparison import RESOLUTION_MIN, TOLERANCE_MIN, Comparison
from riskcore.published.family import Family, Reading
from riskcore.reporting.agreement.page import Found, Section, Table, cell_tables, count_text
from riskcore.reporting.numbers import exact_text

_ASSUMPTIONS = {
    icao.MACH_ASSIGNED: "speed scale 2.5 kt, limit 50 kt, mod2 (4 pairs an hour), worst ONP. The "
    "circular assumes this for aircraft near the minimum",
    icao.MACH_FREE: "speed scale 5.5 kt, limit 75 kt, mod2, worst ONP",
    icao.EARLIER_SPEEDS: "speed scale 5.82 kt, limit 100 kt, mod0 (1 pair an hour), worst ONP",
    icao.EARLIER_ASSESSMENTS: "speed scale 5.82 kt, limit 100 kt, mod0, one pair for each report, "
    "ONP equal to the RNP. These inputs reproduce two rows of that table",
    icao.EQ_17: "the circular's mixture of two speed laws, limit 50 kt, mod0, worst ONP",
}
_PARTLY_STATED = (icao.RECIPROCAL, *icao.RISKS, *icao.PANS_ATM)
_STATUS = {"Status": lambda c: c.cell.status}
_EXCESS = {"Too long by": lambda c: f"{c.excess_min:.2f}"}
_FAILURE = {"Fails": lambda c: " and ".join(map(exact_text, c.failed_targets)), **_STATUS}


def less_safe_section(found: Found) -> Section:
    intervals = Table(
        "Printed intervals that are longer than the computed ones",
        ["Cells", "Compared", f"By over {RESOLUTION_MIN:g} min", f"By over {TOLERANCE_MIN:g} min",
         "Largest excess (min)"],
        [row for family, cells in found.items() for row in _excess_rows(family, cells)],
    )  # fmt: skip
    rates = Table(
        "Printed rates that meet a target and fail it when computed soundly",
        ["Cells", "Target", "Meet it as printed", "Fail it soundly", "Also with normal VOR error"],
        [row for family, cells in found.items() for row in _failure_rows(family, cells)],
    )
    paragraphs = []
    if intervals.rows:
        paragraphs.append(
            "At a printed interval that is longer than the converged one, the computed risk is "
            "above the target."
        )
    if any(c.excess_min for c in found.get(icao.CROSSING, ())):
        paragraphs.append(
            "The circular's columns headed 5-45° match the value at 5° alone. Where navigation "
            "error dominates, 45° is worse; 'whole band' is the worst over every computed angle of "
            "the band. All of these keep the circular's place for the intersection, which is not "
            "the worst one: see intersection: averaged and intersection: worst."
        )
    if any(c.failed_targets for family in faa.FAMILIES for c in found.get(family, ())):
        paragraphs.append(
            "The FAA's tables depart from the reports' own text, mostly towards lower risk. Each "
            "rate is held against its report's targets; 450-54 states none and takes those of "
            "450-51. Errata are included, since a reader of the print would rely on them."
        )
    if any(c.failed_targets and _has_turns(c) for cells in found.values() for c in cells):
        paragraphs.append(
            "The reports take a turn at its mean distance, and the sound method integrates along "
            "it. Both fly the reports' worst-case arcs, which are no forecast of real traffic."
        )
    if any(c.excess_min or c.failed_targets for f in _PARTLY_STATED for c in found.get(f, ())):
        paragraphs.append(
            "For reciprocal tracks, Table 3.14 and the PANS-ATM minima, the formula or some inputs "
            "are not published, so a shortfall there may lie in our reading."
        )
    lists = [
        *cell_tables(found, lambda c: c.excess_min, _EXCESS, _is_sound),
        *cell_tables(found, lambda c: c.failed_targets, _FAILURE, _is_sound),
    ]
    tables = [table for table in (intervals, rates) if table.rows] + lists
    return Section("Where the publications are less safe than they claim", paragraphs, tables)


def _has_turns(found: Comparison) -> bool:
    return any(found.cell.inputs.get(name) for name in ("turns_per_hour", "turn_angles_deg"))


def _is_sound(reading: Reading) -> bool:
    return reading.sound or reading.name == faa.SOUND_NORMAL.name


def _excess_rows(family: Family, comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    bands: dict[str, list[float]] = {}
    for c in comparisons:
        if c.sound:
            band = c.cell.inputs.get("angle_band_deg")
            bands.setdefault(f", {band}°" if band else "", []).append(c.excess_min)
    for band, excesses in bands.items():
        if any(excesses):
            counts = (sum(e > least for e in excesses) for least in (-1, 0, TOLERANCE_MIN))
            yield [family.name + band, *(f"{n:,}" for n in counts), f"{max(excesses):.2f}"]


def _failure_rows(family: Family, comparisons: Sequence[Comparison]) -> Iterator[list[str]]:
    for target in family.targets:
        failing = [c for c in comparisons if target in c.failed_targets]
        if not failing:
            continue
        meeting = sum(target in c.printed_targets for c in comparisons if c.sound)
        normal = [c.answers.get(faa.SOUND_NORMAL.name) for c in failing]
        also = [not answer.value <= target for answer in normal if answer]
        also_text = f"{sum(also):,}" if len(also) == len(failing) else ""
        yield [family.name, exact_text(target), f"{meeting:,}", f"{len(failing):,}", also_text]


def less_safe_lines(found: Found) -> Iterator[str]:
    cells = [c for comparisons in found.values() for c in comparisons]
    too_long = sum(c.excess_min > TOLERANCE_MIN for c in cells)
    failing = sum(bool(c.failed_targets) for c in cells)
    parts = []
    if too_long:
        parts.append(f"{count_text(too_long, 'interval')} over {TOLERANCE_MIN:g} min too long")
    if failing:
        parts.append(f"{count_text(failing, 'rate')} above a target when computed soundly")
    if parts:
        yield f"The publications are less safe than they claim: {'; '.join(parts)}."


def minima_section(found: Found) -> Section:
    minima = {family: found[family] for family in icao.PANS_ATM if family in found}
    cells = [c for comparisons in minima.values() for c in comparisons]
    return Section(
        "The minima of PANS-ATM 5.4.2.9",
        [
            "The longest reporting interval as published, and as computed for the same identical "
            "track with no offset and a target of 5e-9. The inputs behind the published intervals "
            "are not given, so nothing here is scored. The published minima govern operations.",
            *(
                f"Under '{reading.name}': {text}."
                for reading, text in _ASSUMPTIONS.items()
                if any(reading.name in c.answers for c in cells)
            ),
        ],
        cell_tables(minima, lambda c: True, {}),
    )


def short_tables_section(found: Found) -> Section:
    short = {family: found[family] for family in (icao.RECIPROCAL, *icao.RISKS) if family in found}
    paragraphs = []
    if icao.RECIPROCAL in short or icao.RECIPROCAL_RISKS in short:
        paragraphs.append(
            "The circular describes reciprocal tracks but gives no formula, so that model is our "
            "reading of it. It does not reproduce Table 3.13, which is quoted from another paper "
            "and is computed here with ONP equal to the RNP and a speed limit of 100 kt."
        )
    return Section(
        "The circular's short tables, cell by cell",
        paragraphs,
        cell_tables(short, lambda c: True, _STATUS),
    )
