"""Study files as people save and type them."""

import codecs
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.errors import InputError
from riskcore.study.describe import describe_grid
from riskcore.study.study import load_study, parse_study
from riskcore.study.sweep import read_sweep

CLEAN = """\
title: Océan
tls: 5e-9
sweeps:
  oceanic:
    model: longitudinal
    separation_nm: [15, 20, 30]
    rnp_nm: 4
    speed_scale_kt: 2.5
    speed_limit_kt: 75
    offset_nm: [0, 0.5, random]
    tau_model: mod2
    interval_min: {from: 0, to: 30, step: 1}
    solve: interval_min
"""


def oceanic(text):
    return parse_study(text).sweeps["oceanic"]


def edited(old, new):
    assert old in CLEAN
    return CLEAN.replace(old, new)


def test_a_clean_study():
    sweep = oceanic(CLEAN)
    assert sweep.tls == 5e-9
    assert sweep.dims == ("separation_nm", "offset_nm", "interval_min")
    assert sweep.size == 3 * 3 * 31
    assert sweep.labels("offset_nm") == ["0", "0.5", "random"]
    assert sweep.values["speed_kt"] == (480,)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
    ],
    ids=["bom", "utf16", "utf16be", "utf16-unmarked", "cp1252", "crlf", "cr"],
)
def test_any_way_of_saving_reads_the_same(tmp_path, content):
    path = tmp_path / "étude finale.yaml"
    path.write_bytes(content)
    study = load_study(path)
    assert study.title == "Océan"
    assert study.sweeps["oceanic"].definition() == oceanic(CLEAN).definition()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5e-9", '"5.0E-09"'),
        ("[15, 20, 30]", "[30.0, '20', 1.5e1]"),
        ("[15, 20, 30]", "[15,20,30]"),
        ("[15, 20, 30]", "[{from: 15, to: 20, step: 5}, 30]"),
        ("random", "Random"),
        ("mod2", "MOD2"),
        ("rnp_nm: 4", "rnp_nm:\N{NO-BREAK SPACE}4"),
        ("rnp_nm: 4", "<<: {rnp_nm: 4, speed_limit_kt: 50}"),
        ("    interval_min: {from: 0, to: 30, step: 1}\n", ""),
        ("sweeps:", "tables:\nsweeps:"),
    ],
)
def test_any_way_of_typing_reads_the_same(old, new):
    assert oceanic(edited(old, new)).definition() == oceanic(CLEAN).definition()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rnp_nm", "rnp", "sweep 'oceanic': unknown key 'rnp'.*did you mean 'rnp_nm'"),
        ("separation_nm", "seperation_nm", "did you mean 'separation_nm'"),
        ("sweeps", "sweep", "unknown key 'sweep'; did you mean 'sweeps'"),
        ("longitudinal", "longitudnal", "did you mean 'longitudinal'"),
        (
            "rnp_nm: 4",
            "rnp_nm: 4\n    rnp_nm: 2",
            "line 8: sweep 'oceanic': 'rnp_nm' is given twice",
        ),
        ("    rnp_nm: 4\n", "", "'rnp_nm' is missing"),
        ("rnp_nm: 4", "rnp_nm:", "rnp_nm: '' is not allowed"),
        ("rnp_nm: 4", "rnp_nm: -4", "sweep 'oceanic': rnp_nm: -4 is out of range; give a number"),
        ("rnp_nm: 4", "rnp_nm: .nan", "rnp_nm: .nan is not a finite number"),
        ("rnp_nm: 4", "rnp_nm: 1e999", "not a finite number"),
        ("rnp_nm: 4", "rnp_nm: true", "rnp_nm: 'true' is not allowed"),
        ("rnp_nm: 4", "rnp_nm: []", "rnp_nm: the axis is empty"),
        ("rnp_nm: 4", "rnp_nm: [4, 4.0]", "4 is on the axis twice"),
        ("rnp_nm: 4", "rnp_nm: 010", "010 is ambiguous"),
        ("rnp_nm: 4", "rnp_nm: 1:30", "1:30 is ambiguous"),
        ("rnp_nm: 4", "rnp_nm: 2,5", "Write 2.5 for a decimal"),
        ("rnp_nm: 4", "rnp_nm: [2,5]", "line 7: sweep 'oceanic': rnp_nm: 2,5 is ambiguous"),
        ("rnp_nm: 4", "rnp_nm: [1, 2,5, 4]", "2,5 is ambiguous"),
        ("step: 1", "step: 0,5", "0,5 is ambiguous"),
        ("step: 1", "step: 0", "interval_min: step: .*greater than 0"),
        ("step: 1", "stp: 1", "did you mean 'step'"),
        ("step: 1", "step: 1e-12", "too many values"),
        ("from: 0", "from: 40", "the range is empty"),
        ("random", "randm", "did you mean 'random'"),
        ("mod2", "{times_min: [4, 7], weights: [0.9, 0.05]}", "tau_model: .*sum to"),
        ("solve:", "slove:", "did you mean 'solve'"),
        ("mod2", "{name: MOD2, times_min: [1], weights: [1]}", "'MOD2' is built in"),
        ("rnp_nm: 4", "rnp_nm: 4\n    onp_ladder_nm: {from: 1, to: 3, step: 1}", "range is ambig"),
        ("oceanic:", "../oceanic:", "not a plain name"),
        ("oceanic:", "Figures:", "reserved"),
        ("solve: interval_min", "solve: tau_model", "solve: cannot solve for 'tau_model'"),
        ("{from: 0, to: 30, step: 1}", "12", "must be an axis of at least two numbers"),
        ("5e-9", "5e9", "tls: 5000000000 is out of range"),
        ("    rnp_nm", "\trnp_nm", "line 7: not valid YAML.*not tabs"),
        ("rnp_nm: 4", "rnp_nm: !!python/name:os.getcwd", "tags"),
        ("rnp_nm: 4", "rnp_nm: " + "[" * 20 + "]" * 20, "nested more than"),
        (CLEAN, "", "empty"),
        (CLEAN, CLEAN + "---\n" + CLEAN, "several documents"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_study_is_refused_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        parse_study(edited(old, new))


def test_a_huge_grid_is_refused():
    text = edited("step: 1", "step: 0.001").replace(
        "[15, 20, 30]", "{from: 10, to: 50, step: 0.01}"
    )
    with pytest.raises(InputError, match=r"360,102,003 points .* the limit is 100,000,000"):
        parse_study(text)


def test_aliases_cannot_multiply_without_bound():
    lines = ["a0: &a0 [" + "1, " * 99 + "1]"]
    lines += [f"a{i}: &a{i} [" + f"*a{i - 1}, " * 99 + "1]" for i in range(1, 9)]
    with pytest.raises(InputError, match="more than 200,000 items"):
        parse_study("\n".join(lines))


def test_a_huge_file_is_refused(tmp_path):
    (tmp_path / "big.yaml").write_text(CLEAN + "#" * 1_000_000)
    with pytest.raises(InputError, match="larger than the limit"):
        load_study(tmp_path / "big.yaml")


@given(st.integers(0, 100), st.integers(1, 30), st.integers(1, 50))
def test_a_range_holds_the_numbers_that_one_would_type(start, step, count):
    steps = f"{{from: {start / 100}, to: {(start + step * count) / 100}, step: {step / 100}}}"
    values = oceanic(edited("{from: 0, to: 30, step: 1}", steps)).values["interval_min"]
    assert values == tuple((start + i * step) / 100 for i in range(count + 1))


def test_a_definition_reads_back_through_json():
    sweep = oceanic(edited("mod2", "[mod2, {name: ours, times_min: [4, 7], weights: [0.9, 0.1]}]"))
    assert read_sweep("oceanic", json.loads(json.dumps(sweep.definition()))) == sweep


def test_the_echo_shows_each_axis_as_it_was_read():
    assert describe_grid(oceanic(edited("[15, 20, 30]", "[30,15,20]"))) == [
        "separation_nm [15, 20, 30]",
        "rnp_nm 4",
        "speed_scale_kt 2.5",
        "speed_limit_kt 75",
        "offset_nm [0, 0.5, random]",
        "interval_min 0 to 30 step 1 (31 values)",
    ]


@pytest.mark.parametrize(
    "title", ["Океан".encode("cp1251"), "海洋空域".encode("gbk"), "Océan ".encode() + b"\xe9"]
)
def test_text_in_an_unknown_code_page_is_refused(title, tmp_path):
    path = tmp_path / "study.yaml"
    path.write_bytes(CLEAN.encode().replace("Océan".encode(), title))
    with pytest.raises(InputError, match=r"line 1: .* save the file as UTF-8"):
        load_study(path)
