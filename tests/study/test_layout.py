import jsonschema
import pytest
import yaml

from riskcore.errors import InputError
from riskcore.study.schema import study_schema
from riskcore.study.study import parse_study

SWEEP = """
sweeps:
  s:
    model: longitudinal
    separation_nm: [15, 20, 30]
    rnp_nm: {from: 1, to: 10, step: 0.5}
    speed_scale_kt: 5.5
    speed_limit_kt: 75
    offset_nm: [0, 0.5, random]
    tau_model: [mod0, mod2, {name: Local, times_min: [4], weights: [1]}]
    angle_deg: [1, 5, 20, 45, 90]
    solve: interval_min
"""
CASES = """
tls: [5e-9, 1e-9]
sweeps:
  s:
    model: longitudinal
    separation_nm: [20, 30]
    rnp_nm: 4
    angle_deg: [0, {worst: [1, 90]}]
    cases:
      Mach: {speed_scale_kt: 2.5, speed_limit_kt: 50}
      2020: {speed_scale_kt: 5.5, speed_limit_kt: 75}
    solve: interval_min
"""
ROUTES = """
sweeps:
  s:
    model: parallel_routes
    separation_nm: [4, 8]
    same_direction_tracks: [0, 1]
    turn_angles_deg: [none, [30, 45]]
"""


def view(kind, keys, sweep=SWEEP):
    study = parse_study(f"{sweep}{kind}:\n  k: {{sweep: s, {keys}}}")
    return getattr(study, kind)["k"].view(study.sweeps["s"])


def labels(entries):
    return [entry.label for entry in entries]


def test_by_default_limits_have_the_models_choice_across():
    table = view("tables", "title: , select: ")
    assert table.quantity == "limit"
    assert table.down == ("separation_nm", "rnp_nm", "offset_nm")
    assert table.across == ("tau_model", "angle_deg")


def test_a_long_axis_goes_down_unless_it_is_asked_for():
    sweep = SWEEP.replace("[1, 5, 20, 45, 90]", "{from: 1, to: 90, step: 1}")
    assert view("tables", "", sweep).across == ("tau_model",)
    assert view("tables", "across: angle_deg", sweep).across == ("angle_deg",)


def test_values_are_read_as_the_parameter_reads_them():
    table = view(
        "tables",
        "quantity: Risk, select: {separation_nm: 20.0, tau_model: [Local, MOD2], offset_nm: Random,"
        " rnp_nm: [4, {from: 1, to: 2}], speed_limit_kt: '75', interval_min: [1e1]}",
    )
    assert {name: entry.label for name, entry in table.held.items()} == {
        "separation_nm": "20",
        "offset_nm": "random",
    }
    assert labels(table.axes["tau_model"]) == ["Local", "mod2"]
    assert labels(table.axes["rnp_nm"]) == ["1", "1.5", "2", "4"]
    assert labels(table.axes["interval_min"]) == ["10"]


def test_a_list_may_be_one_value():
    table = view("tables", "select: {turn_angles_deg: [30, 45.0]}", ROUTES)
    assert table.held["turn_angles_deg"].positions == (1,)


def test_a_band_has_every_value_between_its_ends():
    table = view("tables", "bands: {angle_deg: {5-45: {from: 5, to: 45}, ends: [90, 1]}}")
    bands = {band.label: band.positions for band in table.axes["angle_deg"]}
    assert bands == {"5-45": (1, 2, 3), "ends": (0, 4)}


def test_a_figure_holds_other_axes_at_their_default_or_their_middle():
    figure = view("figures", "x: separation_nm")
    assert (figure.quantity, figure.across) == ("limit", ("offset_nm",))
    assert labels(figure.held.values()) == ["5.5", "mod2", "20"]


def test_a_figure_keeps_a_neighbouring_track():
    figure = view("figures", "x: separation_nm, lines: []", ROUTES)
    assert figure.held["same_direction_tracks"].label == "1"


def test_a_figure_that_names_the_solved_axis_shows_risk():
    assert view("figures", "x: interval_min").quantity == "risk"
    figure = view("figures", "x: angle_deg, select: {interval_min: 4, rnp_nm: [2, 4]}")
    assert (figure.quantity, figure.across) == ("risk", ("rnp_nm",))


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("tables", "acros: tau_model", "did you mean 'across'"),
        ("tables", "across: tau", "across: unknown axis 'tau'; did you mean 'tau_model'"),
        ("tables", "across: [rnp_nm, rnp_nm]", "used twice"),
        ("tables", "across: speed_scale_kt", "fixed in the sweep"),
        ("tables", "across: interval_min", "write 'quantity: risk'"),
        ("tables", "across: [rnp_nm, angle_deg, offset_nm]", "285 columns"),
        ("tables", "across: rnp_nm, select: {rnp_nm: 2}", "give it a list"),
        ("tables", "quantity: limits", "did you mean 'limit'"),
        (
            "tables",
            "select: {separation_nm: 25}",
            r"25 is not computed; the sweep has \[15, 20, 30\]",
        ),
        ("tables", "select: {speed_scale_kt: 2.5}", "the sweep has 5.5"),
        ("tables", "select: {tau_model: locale}", r"the sweep has \[mod0, mod2, Local\]"),
        ("tables", "select: {rnp_nm: []}", "empty"),
        ("tables", "select: {rnp_nm: [[2]]}", "not allowed"),
        ("tables", "select: {rnp_nm: 010}", "ambiguous"),
        ("tables", "select: [rnp_nm]", "select: .*dictionary"),
        ("tables", "bands: {5-45: {from: 5, to: 45}}", "give the axis, then each band"),
        ("tables", "bands: {angle_deg: [5, 45]}", "give the axis, then each band"),
        ("tables", "bands: {angle_deg: {a: {from: 5, to: 60}}}", "band 'a': .*60 is not computed"),
        ("tables", "bands: {angle_deg: {a: {from: 45, to: 5}}}", "empty"),
        ("tables", "bands: {angle_deg: {a: {from: 5}}}", "'to' is missing"),
        ("tables", "bands: {angle_deg: {a: 5}}, select: {angle_deg: [5]}", "keep one"),
        ("tables", "across: tls", "tls is fixed in the sweep"),
        ("figures", "x: rnp_nm, y: offset_nm", "y: a map needs two or more values of offset_nm"),
        ("figures", "x: rnp_nm, y: angle_deg, lines: tau_model", "no lines"),
        ("figures", "x: rnp_nm, y: angle_deg, quantity: limit", "a map shows risk"),
        ("figures", "lines: rnp_nm", "'x' is missing"),
        ("figures", "x: interval_min, quantity: limit", "solved for"),
        ("figures", "x: rnp_nm, lines: rnp_nm", "used twice"),
        ("figures", "x: angle_deg, lines: rnp_nm", "19 lines"),
        ("figures", "x: angle_deg, lines: offset_nm, select: {rnp_nm: [2, 4]}", "add rnp_nm"),
    ],
)
def test_a_bad_layout_is_refused_with_the_remedy(kind, keys, message):
    with pytest.raises(InputError, match=f"^{kind[:-1]} 'k': .*{message}"):
        view(kind, keys)


@pytest.mark.parametrize(
    ("table", "message"), [("{quantity: limit}", "give it 'solve'"), ("risk", "give keys")]
)
def test_a_sweeps_own_table_is_checked_too(table, message):
    with pytest.raises(InputError, match=f"sweep 's': table: .*{message}"):
        parse_study(f"sweeps: {{s: {{model: route_containment, distance_nm: 4, table: {table}}}}}")


def test_the_schema_takes_one_axis_or_several():
    layouts = """
tables: {k: {sweep: s, across: rnp_nm, bands: {angle_deg: {a: [1, 5]}}, select: {offset_nm: 0}}}
figures: {k: {sweep: s, x: rnp_nm, lines: [offset_nm, tau_model]}}
"""
    parse_study(SWEEP + layouts)
    jsonschema.validate(yaml.safe_load(SWEEP + layouts), study_schema())


def test_cases_and_targets_are_axes_like_any_other():
    assert view("tables", "", CASES).across == ("case", "angle_deg", "tls")
    table = view("tables", "select: {case: 2020, tls: 5.0e-09, angle_deg: {worst: [1, 90]}}", CASES)
    assert [entry.positions for entry in table.held.values()] == [(1,), (1,), (1,)]
    assert table.targets == [5e-9]
    figure = view("figures", "x: separation_nm", CASES)
    assert (figure.across, figure.targets) == (("case",), [1e-9])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("select: {case: mach}", "unknown case 'mach'; did you mean 'Mach'"),
        ("across: cases", "did you mean 'case'"),
        ("select: {speed_scale_kt: 2.5}", "set by the cases"),
        ("quantity: risk, across: tls", "only limits have the axis tls"),
        ("select: {tls: 2e-9}", "not computed"),
    ],
)
def test_a_bad_choice_of_case_or_target_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        view("tables", keys, CASES)
