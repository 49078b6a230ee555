"""Positions with no waypoints."""

import numpy as np
import pandas as pd
import pytest

from riskcore.errors import InputError
from riskcore.monitoring.reading import passages
from riskcore.monitoring.synthetic import simulate_positions, simulate_traffic
from tests.monitoring.samples import reports_in, save

TRAFFIC = simulate_traffic(1, 12)
POSITIONS = simulate_positions(TRAFFIC, every_s=10)
STAMPS = pd.to_datetime(POSITIONS["timestamp"], unit="s", utc=True)
EXPORTS = {
    "traffic": lambda: POSITIONS.assign(timestamp=STAMPS, icao24="abc123").to_parquet(),
    "OpenSky": lambda: pd.DataFrame(
        {
            "time": POSITIONS["timestamp"] + 7,
            "lat": POSITIONS["latitude"].mask(POSITIONS.index % 50 == 25),
            "lon": POSITIONS["longitude"],
            "callsign": POSITIONS["callsign"] + "  ",
            "baroaltitude": 10_668.0,
            "lastposupdate": POSITIONS["timestamp"] + 0.0,
        }
    ).sort_values("time"),
    "Flightradar24": lambda: pd.DataFrame(
        {
            "Timestamp": POSITIONS["timestamp"],
            "UTC": STAMPS.dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "Callsign": POSITIONS["callsign"],
            "Position": POSITIONS["latitude"].astype(str)
            + ","
            + POSITIONS["longitude"].astype(str),
            "Altitude": 34_975,
        }
    ),
}


@pytest.fixture
def fixes(tmp_path):
    return save(tmp_path / "fixes.csv", TRAFFIC[["waypoint", "latitude", "longitude"]])


def equator(folder, times_s, longitudes, latitude=0.0, **options):
    """The seconds at which one flight passes a fix at 0°N 0°E."""
    track = {"flight": "A", "time": 1_780_000_000 + np.array(times_s), "lat": latitude}
    path = save(folder / "a.csv", pd.DataFrame(track).assign(lon=longitudes, altitude=35_000))
    fixes = save(folder / "fixes.csv", b"fix,lat,lon\nZERO,0,0")
    return list(reports_in(path, fixes=[fixes], **options)[0]["time_s"] - 1_780_000_000)


@pytest.mark.parametrize("export", EXPORTS)
def test_each_export_gives_the_true_passages(tmp_path, monkeypatch, fixes, export):
    monkeypatch.setattr(passages, "_STEPS_AT_ONCE", 1500)
    reports, ledger = reports_in(save(tmp_path / "a", EXPORTS[export]()), fixes=[fixes])
    names = ["flight", "waypoint", "flight_level"]
    assert reports[names].to_numpy().tolist() == TRAFFIC[names].to_numpy().tolist()
    assert list(reports["time_s"]) == pytest.approx(list(TRAFFIC["time_s"]), abs=0.1, rel=0)
    assert not ledger.unusable


def test_periodic_reports_in_two_files_are_interpolated_with_a_caution(tmp_path, fixes):
    sparse = simulate_positions(TRAFFIC, every_s=14 * 60)
    paths = [save(tmp_path / f"{half}.csv", sparse[half::2]) for half in (0, 1)]
    reports, ledger = reports_in(*paths, fixes=[fixes])
    assert list(reports["time_s"]) == pytest.approx(list(TRAFFIC["time_s"]), abs=6, rel=0)
    assert "14 min apart" in ledger.cautions[-1]


def test_a_passage_is_the_nearest_approach_within_the_distance(tmp_path):
    assert equator(tmp_path, [0, 600], [-0.25, 0.75], 0.05) == pytest.approx([150], abs=0.1)
    with pytest.raises(InputError, match="no flight passes within 2 NM"):
        equator(tmp_path, [0, 600], [-0.25, 0.75], 0.05, within_nm=2)


def test_there_and_back_is_two_passages(tmp_path):
    assert equator(tmp_path, [0, 1000, 2000], [-1, 1, -1]) == pytest.approx([500, 1500], abs=0.1)


@pytest.mark.parametrize(
    ("times_s", "longitudes"),
    [([0, 600], [-1, -0.03]), ([0, 3000], [-3, 3]), ([0, 10], [-1, 1])],
    ids=["ends short of it", "long gap", "false position"],
)
def test_no_passage_is_made_up(tmp_path, times_s, longitudes):
    with pytest.raises(InputError, match="no flight passes"):
        equator(tmp_path, times_s, longitudes)


def test_positions_with_no_fixes_say_what_is_needed(tmp_path):
    with pytest.raises(InputError, match="has positions but no column waypoint; give --fixes"):
        reports_in(save(tmp_path / "a.csv", POSITIONS[:9]))
