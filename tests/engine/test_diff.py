import json
import shutil

import numpy as np
import pytest
import xarray as xr

import riskcore
from riskcore.engine.diff import compare
from riskcore.engine.results.moves import Direction, Stretch, limit_moves, risk_moves
from riskcore.engine.solving.solver import Status
from riskcore.errors import InputError
from riskcore.reporting.changes import comparison_data, comparison_lines
from riskcore.study.sweep import read_sweep
from tests import commands
from tests.engine.archives import FIXTURES, POINT, RICH, write

LESS, MORE, SEARCH, SAME = Direction
BASE = POINT | {"separation_nm": [20, 30], "interval_min": [0, 10, 30], "solve": "interval_min"}
ROUTES = {"model": "parallel_routes", "opposite_direction_tracks": 1, "solve": "separation_nm"}
UNSOLVED = ROUTES | {"solve": None, "separation_nm": [6, 8]}


@pytest.fixture
def diff(tmp_path):
    def between(old, new):
        comparison = compare(write(old, tmp_path / "old"), write(new, tmp_path / "new"))
        assert list(comparison_lines(comparison, most=1))
        return json.loads(json.dumps(comparison_data(comparison), allow_nan=False))

    return between


def places(data, direction="less_safe"):
    return [move["where"] for move in data[direction]]


def counts(data):
    return [(q["points"], q["only_old"], q["only_new"]) for q in data["compared"]]


def without(raw, *keys):
    return {key: value for key, value in raw.items() if key not in keys}


def test_a_worse_assumption_is_less_safe_and_the_reverse_is_more_permissive(diff):
    worse = BASE | {"speed_scale_kt": 6.4}
    data = diff(BASE, worse)
    assert data["changes"]["sweep"]["inputs"] == [
        {"name": "speed_scale_kt", "old": 5.5, "new": 6.4}
    ]
    assert data["changes"]["sweep"]["code"] == data["more_permissive"] == []
    move = next(move for move in data["less_safe"] if move["where"] == {"separation_nm": 30})
    assert (move["old"]["limit"], move["new"]["limit"]) == pytest.approx((10.21, 7.44), abs=0.01)
    assert places(diff(worse, BASE), "more_permissive") == places(data)


def test_a_larger_least_separation_is_less_safe(diff):
    (move,) = diff(ROUTES, ROUTES | {"tls": 1e-9})["less_safe"]
    assert move["new"]["limit"] > move["old"]["limit"]


def stretch(status, limit=np.nan, window=(np.nan, np.nan), searched=(0, 30)):
    arrays = {"status": status, "limit": limit, "window_from": window[0], "window_to": window[1]}
    sweep = read_sweep("a", BASE | {"interval_min": list(searched)})
    return Stretch.of({name: np.array([value]) for name, value in arrays.items()}, sweep)


NEVER, SOLVED = (Status.NEVER_MET,), (Status.SOLVED, 10.0)
THROUGHOUT, WINDOW = (Status.MET_THROUGHOUT, 30.0), (Status.WINDOW, np.nan, (5.0, 20.0))


@pytest.mark.parametrize(
    ("old", "new", "forwards", "backwards"),
    [
        (SOLVED, NEVER, LESS, MORE),
        (THROUGHOUT, SOLVED, LESS, MORE),
        (WINDOW, NEVER, LESS, MORE),
        (THROUGHOUT, WINDOW, LESS, MORE),
        (SOLVED, WINDOW, LESS, LESS),
        (WINDOW, (Status.WINDOW, np.nan, (6.0, 20.0)), LESS, MORE),
        (WINDOW, (Status.WINDOW, np.nan, (6.0, 25.0)), LESS, LESS),
        (WINDOW, (Status.WINDOW, np.nan, (5.0, 15.0), (0, 15)), SEARCH, SEARCH),
        (THROUGHOUT, (Status.MET_THROUGHOUT, 20.0), SEARCH, SEARCH),
        (THROUGHOUT, (Status.SOLVED, 35.0), SEARCH, SEARCH),
        (SOLVED, (Status.SOLVED, 9.999), LESS, MORE),
        *((same, same, SAME, SAME) for same in (NEVER, SOLVED, THROUGHOUT, WINDOW)),
    ],
)
def test_changes_of_status(old, new, forwards, backwards):
    assert limit_moves(stretch(*old), stretch(*new)).direction == [forwards]
    assert limit_moves(stretch(*new), stretch(*old)).direction == [backwards]


def test_moves_of_risk():
    old, new = np.array([[1, 1, 1, np.nan, np.nan, 0, 1], [2, 0.5, np.nan, 1, np.nan, 0, 1 + 1e-9]])
    assert risk_moves(old, new).direction.tolist() == [LESS, MORE, LESS, MORE, SAME, SAME, SAME]


def test_added_values_and_axes_move_nothing(diff):
    wider = BASE | {"separation_nm": [25, 30], "offset_nm": ["random", 0], "tls": [1e-9, 5e-9]}
    data = diff(BASE, wider)
    assert not data["moved"]
    assert counts(data) == [(1, 1, 7)]
    assert counts(diff(wider, BASE)) == [(1, 7, 1)]


def test_a_fixed_value_that_is_not_on_the_new_axis_is_compared_with_all_of_it(diff):
    data = diff(ROUTES, ROUTES | {"spacing_nm": [2, 10]})
    assert places(data) == [{"spacing_nm": 2}]
    assert places(data, "more_permissive") == [{"spacing_nm": 10}]


def test_cases_are_matched_by_name_and_then_by_content(diff):
    old = {"a": {"spacing_nm": 5}, "b": {"spacing_nm": 8}, "c": {"spacing_nm": 9}}
    new = {"renamed": old["c"], "b": {"spacing_nm": 6}, "a": old["a"], "d": {"spacing_nm": 1}}
    data = diff(ROUTES | {"cases": old}, ROUTES | {"cases": new})
    assert places(data) == [{"case": "b"}]
    assert counts(data) == [(3, 0, 1)]
    change = {"name": "case 'b'", "old": {"spacing_nm": 8}, "new": {"spacing_nm": 6}}
    assert change in data["changes"]["sweep"]["inputs"]


def test_cases_are_matched_with_the_axes_and_values_that_they_replace(diff):
    cases = {
        "a": {"spacing_nm": 8, "own_rnp": 2},
        "b": {"spacing_nm": 8, "own_rnp": 1},
        "c": {"spacing_nm": 3, "own_rnp": 2},
        "d": {"spacing_nm": 5, "own_rnp": 2},
    }
    axes, by_case = ROUTES | {"spacing_nm": [5, 8, 9]}, ROUTES | {"cases": cases}
    data = diff(axes, by_case)
    assert (data["moved"], counts(data)) == (False, [(2, 1, 2)])
    data = diff(by_case, axes | {"other_rnp": 1})
    assert {place["case"] for place in places(data, "more_permissive")} == {"a", "d"}


def test_a_law_that_keeps_its_name_is_compared_with_its_former_self(diff):
    def laws(time_min):
        return {"tau_model": ["mod2", {"name": "ours", "times_min": [time_min], "weights": [1]}]}

    data = diff(BASE | laws(4), BASE | laws(12))
    assert {place["tau_model"] for place in places(data)} == {"ours"}


def test_without_limits_on_both_sides_risk_is_compared(diff):
    data = diff(UNSOLVED, UNSOLVED | {"spacing_nm": 2.5, "solve": "separation_nm"})
    assert [move["new"] / move["old"] for move in data["less_safe"]] == pytest.approx([2, 2])
    assert "limits" in data["notes"][0]


@pytest.mark.parametrize("solve", ["separation_nm", None])
def test_a_wider_distribution_moves_only_the_uncertainty(diff, solve):
    def doubt(low):
        return {"uncertain": {"spacing_nm": {"uniform": [low, 8]}}, "samples": 64}

    base = ROUTES if solve else UNSOLVED
    data = diff(base | doubt(4), base | doubt(1))
    assert {move["result"] for move in data["less_safe"]} == {"uncertainty"}
    assert 0.95 in [place.get("quantile") for place in places(data)]
    assert [c["name"] for c in data["changes"]["sweep"]["inputs"]] == ["uncertain 'spacing_nm'"]


@pytest.mark.parametrize(
    "new", [ROUTES | {"spacing_nm": [3, 4]}, {"model": "special_use_airspace", "separation_nm": 5}]
)
def test_what_cannot_be_compared_is_never_called_unchanged(diff, new):
    assert "sweep" in diff(ROUTES | {"spacing_nm": [5, 6]}, new)["not_comparable"]


def test_a_file_of_format_1_against_the_same_sweep_today(tmp_path):
    old = FIXTURES / "1/window_limits.nc"
    new = write(json.loads(xr.load_dataset(old).parameters), tmp_path) / "limits.nc"
    data = comparison_data(compare(old, new))
    assert places(data, "searched_differently") == [{"rnp_nm": 7}]
    assert data["less_safe"] == data["more_permissive"] == []
    assert "code_fingerprint" in [change["name"] for change in data["changes"]["sweep"]["code"]]

    (move,) = comparison_data(compare(new, old))["less_safe"]
    assert (move["old"]["status"], move["new"]["status"]) == ("window", "never_met")


def test_a_default_that_changed_between_releases_is_a_changed_input(tmp_path):
    old = FIXTURES / "1/flagged_risk.nc"
    raw = without(json.loads(xr.load_dataset(old).parameters), "turn_distance")
    (change,) = compare(old, write(raw, tmp_path)).causes["sweep"].inputs
    assert (change.name, change.old) == ("turn_distance", "mean")


def test_a_reordered_subset_of_a_saved_dataset_is_matched_by_label(tmp_path):
    dataset = riskcore.sweep(RICH["model"], **without(RICH, "model"))
    dataset.transpose().isel(case=[1, 0], tls=1).to_netcdf(tmp_path / "saved.nc")
    data = comparison_data(compare(write(RICH, tmp_path / "old"), tmp_path / "saved.nc"))
    assert (data["moved"], counts(data)) == (False, [(4, 4, 0), (12, 12, 0)])


def test_whole_folders_from_the_command_line(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    for name in ("eased", "worse", "gone"):
        write(ROUTES, old / name)
    write(ROUTES | {"spacing_nm": 10}, new / "eased")
    write(ROUTES | {"spacing_nm": 2}, new / "worse")
    shutil.copytree(old / "gone", new / "added")
    (new / "INCOMPLETE.txt").touch()

    text = commands.riskcore("diff", old, new, expect=1).stdout
    order = ["spacing_nm: 5 -> 2", "LESS SAFE", "worse, limit", "More permissive", "eased, limit"]
    order += ["only in the old results: gone", "only in the new results: added", "did not finish"]
    assert sorted(order, key=text.index) == order
    same = commands.riskcore("diff", old / "gone", new / "added/limits.nc", "--json").stdout
    assert json.loads(same)["moved"] is False

    for first, second, message in [
        (old / "gone/risk.nc", old / "gone/limits.nc", "different kinds"),
        (old / "gone/risk.nc", new, "no sweep of the same name"),
        (tmp_path, new, "holds no results"),
        (old, tmp_path / "missing", "cannot read"),
    ]:
        with pytest.raises(InputError, match=message):
            compare(first, second)


def test_limits_left_from_an_earlier_grid_are_not_compared(tmp_path):
    write(ROUTES, tmp_path / "old")
    write(ROUTES, tmp_path / "new")
    write(UNSOLVED | {"spacing_nm": 2}, tmp_path / "new")
    comparison = compare(tmp_path / "old", tmp_path / "new")
    assert [quantity.variable for quantity in comparison.quantities] == ["risk"]
    assert comparison.count(LESS) == 2


@pytest.mark.parametrize("into", ["new", "copy"])
def test_a_move_is_not_hidden_by_renaming_its_sweep(tmp_path, into):
    """A run into a copy of the old folder leaves the old sweep there, as it was."""

    def run(folder, **sweeps):
        for name, raw in sweeps.items():
            write(raw, tmp_path / folder / name, json.dumps({"sweeps": sweeps}))
        return tmp_path / folder

    old = run("old", kept=ROUTES, first=ROUTES)
    shutil.copytree(old, tmp_path / "copy")
    worse = ROUTES | {"spacing_nm": 2}
    data = comparison_data(compare(old, run(into, kept=ROUTES, second=worse)))
    assert [move["sweep"] for move in data["less_safe"]] == ["second"]
    assert data["notes"] == ["Sweep 'second' is compared with 'first', which it replaces."]

    (note,) = compare(old, run(into, kept=ROUTES, second=worse, third=worse)).notes
    assert note.startswith("No longer in the study: first. A sweep that was renamed is NOT")
