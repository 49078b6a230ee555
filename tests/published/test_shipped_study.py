"""The agreement that the shipped study must reach. Scores are worked out afresh from its files."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from riskcore.published.comparison import FAMILIES
from tests.commands import CHECKOUT

SHARP_TURN = {"turn_angle_deg": 70, "turns_per_hour": 1}
OPPOSITE = {"same_direction_tracks": 0, "opposite_direction_tracks": 1}


@pytest.fixture(scope="module")
def rows(shipped_results):
    """agreement.csv, with the inputs as columns and the print as a number."""
    rows = pd.read_csv(shipped_results / "agreement.csv", dtype=str, keep_default_na=False)
    inputs = pd.DataFrame([dict(re.findall(r"(\w+)=([^,]+)", text)) for text in rows.inputs])
    printed = rows.printed.replace(
        {"nan": "0", "<0": "0", ">=30": "30", ">14": "14", "dash": "nan"}
    ).astype(float)
    computed = rows.computed.replace("", "nan").astype(float)
    return rows.join(inputs).assign(
        value=printed, computed=computed, minutes=computed - printed, ratio=computed / printed
    )


@pytest.fixture(scope="module")
def page(shipped_results):
    return json.loads((shipped_results / "agreement.json").read_text())


def circular(rows, table, reading="converged"):
    ours = rows[(rows.publication == "ICAO Circular 343") & (rows.reading == reading)]
    return ours[ours.table.str.startswith(table)]


def report(rows, number, tables=".*"):
    """The non-zero cells of status ok, under as_published."""
    ours = rows[(rows.publication == f"FAA {number}") & (rows.reading == "as_published")]
    return ours[ours.table.str.fullmatch(tables) & (ours.status == "ok") & (ours.value > 0)]


def listed(page, title):
    """The rows of a section's tables of cells."""
    (section,) = (section for section in page["sections"] if section["title"].startswith(title))
    return [
        dict(zip(table["header"], row, strict=True))
        for table in section["tables"]
        for row in table["rows"]
        if "Printed" in table["header"]
    ]


def test_every_cell_is_computed_under_every_reading(rows):
    assert len(rows) == sum(len(family.cells()) * len(family.readings) for family in FAMILIES)
    assert (rows.computed.isna() == (rows.printed == "dash")).all()


def test_section_3_17(rows):
    cells = circular(rows, "3.17")
    assert len(cells) == 12_200
    assert cells[cells.speed_limit_kt.astype(float) >= 50].minutes.between(-0.4, 1.0).all()
    assert cells.minutes.between(-1, 1).mean() >= 0.95


def test_section_3_18(rows):
    cells = circular(rows, "3.18")
    assert len(cells) == 2_304
    assert cells.minutes.between(-1, 1).mean() >= 0.96


@pytest.mark.parametrize("table", ["3.17", "3.18"])
def test_5_kt_bins_come_closer_than_converged_integrals(rows, table):
    binned, converged = (circular(rows, table, name).minutes for name in ("5 kt bins", "converged"))
    assert binned.between(-1, 1).mean() > converged.between(-1, 1).mean()


@pytest.mark.parametrize(
    ("point", "interval", "risk", "limit"),
    [
        ((20, 2, 5.5, 75, "0", "mod0"), 4, 3.72373e-9, 4.37),
        ((30, 4, 5.5, 75, "0", "mod2"), 12, 1.58828e-8, 10.21),
        ((15, 2, 2.5, 50, "0.5", "mod1"), 22, 3.76733e-9, 22.78),
        ((20, 4, 2.5, 50, "random", "mod7"), 24, 4.63086e-9, 24.42),
        ((20, 2, 5.5, 75, 1, "mod0"), 11, 4.294e-9, None),
        ((20, 2, 5.5, 75, 5, "mod0"), 14, 3.628e-9, None),
        ((20, 4, 2.5, 50, 45, "mod2"), 20, 7.050e-9, None),
        ((15, 2, 2.5, 50, 90, "mod0"), 23, 4.205e-9, None),
    ],
)
def test_check_values_of_a_separate_implementation(shipped_results, point, interval, risk, limit):
    name, fifth, tolerance = (
        ("same_track", "offset_nm", 1e-5) if limit else ("crossing", "angle_deg", 5e-3)
    )
    axes = ("separation_nm", "rnp_nm", "speed_scale_kt", "speed_limit_kt", fifth, "tau_model")
    where = dict(zip(axes, point, strict=True))
    with xr.open_dataset(shipped_results / name / "risk.nc") as risks:
        found = risks.risk.sel(where).sel(interval_min=interval).item()
    assert found == pytest.approx(risk, rel=tolerance, abs=0)
    if limit:
        with xr.open_dataset(shipped_results / name / "limits.nc") as limits:
            assert limits.limit.sel(where).item() == pytest.approx(limit, abs=0.01)


def test_tables_3_9_and_3_10_compute_longer_than_printed(rows, page):
    for table, count, longest in (("3.9", 71, 2.05), ("3.10", 34, 0.51)):
        cells = circular(rows, table)
        numbers = cells[~cells.printed.isin([">14", "<0"])].minutes
        assert (len(numbers), (numbers > 0).sum()) == (count, count)
        assert numbers.max() == pytest.approx(longest, abs=0.01)
        assert (cells[cells.printed == ">14"].computed > 14).all()
    assert any("less cautious than Table 3.9" in line for line in page["summary"])


def test_the_circulars_own_section_3_17_is_longer_than_its_table_3_9(rows):
    shared = circular(rows, "3.9").merge(circular(rows, "3.17"), on="inputs")
    numbers = shared[shared.printed_x != ">14"]
    assert len(numbers) == 26
    assert (numbers.value_y > numbers.value_x).all()


def test_table_3_12(rows):
    distance = circular(rows, "3.12").minutes.abs()
    assert len(distance) == 12
    assert (distance <= 0.8).sum() >= 11
    assert distance.max() <= 1.6


def test_table_3_13_is_shown_and_not_scored(rows):
    cells = circular(rows, "3.13")
    assert list(cells.outcome) == ["not scored"] * 6
    assert (cells.ratio > 2).all()


def test_table_3_14_to_its_printed_digits(rows):
    cells = circular(rows, "3.14").query("status == 'ok'")
    assert [f"{value:.1E}" for value in cells.computed] == list(cells.printed)
    assert len(cells) == 2


@pytest.mark.parametrize(
    ("number", "tables", "count", "share"),
    [
        ("440-25", ".*", 354, 1),
        ("450-51", ".*", 966, 1),
        ("440-26", r"2\.1\.[5-8]", 85, 1),
        ("440-26", r"2\.1\.[1-4]", 120, 112 / 120),
        ("440-26", "C|D", 1936, 0.8),
        ("450-54", "2|4|8|10", 266, 1),
        ("450-54", "5|6", 28, 1),
        ("450-54", "1|3|7|9", 336, 0.86),
    ],
)
def test_faa_cells_within_10_percent(rows, number, tables, count, share):
    ratio = report(rows, number, tables).ratio
    assert len(ratio) == count
    assert ratio.between(0.9, 1.1).mean() >= share


def test_appendices_c_and_d_within_a_factor_of_2(rows):
    assert report(rows, "440-26", "C|D").ratio.between(0.5, 2).mean() >= 0.96


def test_every_outlier_and_erratum_is_listed_with_its_reason(rows, page):
    assert (rows[rows.outcome != "agrees"].reason != "").all()
    key = ["publication", "table", "inputs", "quantity"]
    outliers = listed(page, "Outliers")
    assert len(outliers) == len(rows[rows.outcome == "outlier"].drop_duplicates(key))
    errata = [row for row in listed(page, "Errata") if row["Status"] == "erratum"]
    assert len(errata) == len(rows[rows.status == "erratum"].drop_duplicates(key))
    assert all(row["Reason"] for row in outliers + errata)


def test_the_printed_5_45_column_is_listed_where_it_is_too_long(rows, page):
    band = circular(rows, "3.18", "whole band").query("angle_band_deg == '5-45'")
    shown = [row for row in listed(page, "Where") if row.get("Band (°)") == "5-45"]
    assert len(shown) == (band.minutes.round(6) < -0.1).sum()
    assert (band.minutes < -1).sum() >= 46
    case = band.query("separation_nm == '30' and rnp_nm == '7' and speed_scale_kt == '2.5'")
    case = case.query("tau_model == 'mod0' and speed_limit_kt == '50'")
    assert (case.value.item(), case.computed.item()) == (30, pytest.approx(11.1, abs=0.2))


def test_every_rate_that_is_safe_only_as_printed_is_listed(rows, page):
    rates = rows[(rows.reading == "sound") & rows.quantity.str.match("collisions|penetrations")]
    loosest = np.where(rates.publication == "FAA 440-26", 1e-8, 5e-9)
    failing = rates[
        ((rates.value <= loosest) & (rates.computed > loosest))
        | ((rates.value <= 1e-9) & (rates.computed > 1e-9))
    ]
    assert list(failing.index) == list(rates[rates.less_safe == "yes"].index)
    assert len([row for row in listed(page, "Where") if "Sound" in row]) == len(failing)
    # Restoring the factor K fails these.
    assert list(failing[failing.publication == "FAA 450-51"].table) == [
        "19",
        "20",
        "29",
        "33",
        "39",
    ]


def test_the_pans_atm_minima_stand_beside_computed_intervals(page):
    minima = listed(page, "The minima of PANS-ATM")
    assert [row["Printed"] for row in minima] == ["27", "32", "12", "12", "14", "14", "14"]
    assert all(all(row.values()) for row in minima)
    assert float(minima[-1]["Earlier speed law"]) == pytest.approx(13.9, abs=0.1)
    assert float(minima[-1]["Eq. 17"]) == pytest.approx(12.7, abs=0.1)


@pytest.mark.parametrize("name", ["same_track", "crossing"])
def test_the_cases_of_the_key_tables_are_points_of_the_circulars_grids(shipped_results, name):
    grid = xr.load_dataset(shipped_results / name / "limits.nc").limit
    cases = xr.load_dataset(shipped_results / f"mach_{name}" / "limits.nc").limit
    shared = {dim: cases[dim].values for dim in cases.dims if dim != "case"}
    shared.setdefault("tau_model", "mod2")
    for case, scale_kt, limit_kt in (("Mach assigned", 2.5, 50), ("not assigned", 5.5, 75)):
        expected = grid.sel(shared).sel(speed_scale_kt=scale_kt, speed_limit_kt=limit_kt)
        np.testing.assert_array_equal(cases.sel(case=case), expected)


def test_the_three_places_of_the_intersection_stand_side_by_side(shipped_results):
    limit = xr.load_dataset(shipped_results / "intersections/limits.nc").limit
    at_45_degrees = limit.sel(angle_deg=45, intersection=["circular", "averaged", "worst"])
    assert at_45_degrees.values == pytest.approx([13.6, 9.1, 7.3], abs=0.05)


@pytest.mark.parametrize(
    ("name", "where", "minimum"),
    [
        ("special_use_airspace", {"containment_percent": 95, **SHARP_TURN}, 7.351),
        ("rnav_turns", {"overtake_speed_kt": 100, **SHARP_TURN, **OPPOSITE}, 9.76),
        ("vor_radar", {"vor_error": "auto", "changeover_nm": 20, **OPPOSITE}, 10.50),
    ],
)
def test_the_sound_minima_integrate_along_turns_and_legs(shipped_results, name, where, minimum):
    limit = xr.load_dataset(shipped_results / name / "limits.nc").limit
    assert limit.sel({"method": "sound", **where}).item() == pytest.approx(minimum, abs=0.006)


def test_the_tables_of_the_manual_are_those_of_the_run(page):
    """A table whose headings the run has too must match it whole. Only those hold figures."""
    produced = {
        tuple(table["header"]): table["rows"]
        for section in page["sections"]
        for table in section["tables"]
    }
    text = (CHECKOUT / "docs/agreement.md").read_text()
    matched = 0
    for block in re.findall(r"(?:^\|.*\n)+", text, re.MULTILINE):
        header, _, *body = (
            [c.strip() for c in line.split("|")[1:-1]] for line in block.splitlines()
        )
        if tuple(header) in produced:
            assert body == produced[tuple(header)]
            matched += 1
    assert matched == 7


def test_the_readme_shows_this_run(shipped_results):
    readme = (CHECKOUT / "README.md").read_text()
    table = pd.read_csv(shipped_results / "tables/same_track.csv", dtype=str)
    assert len(table) == 6
    for _, row in table.iterrows():
        assert "| " + " | ".join([row.separation_nm, row["case"], *row.iloc[-4:]]) + " |" in readme
    summary = (shipped_results / "summary.txt").read_text()
    scores = re.findall(r"[\d.]+% of [\d,]+", readme)
    assert scores
    assert all(score in " ".join(summary.split()) for score in scores)
