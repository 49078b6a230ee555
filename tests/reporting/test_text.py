import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from riskcore.reporting.text import aligned_lines, csv_table, markdown_table, one_line
from tests.reporting.results import HOSTILE, Page, csv_rows


@given(st.text("\\`*_[]()<>|~#$&!;:-\n aé1", max_size=20))
@example(HOSTILE)
@example("a\\|b __c__ d_e _f_")
def test_markdown_shows_a_cell_as_it_was_written(text):
    page = Page.of_markdown(markdown_table([text, "b"], [[text, "2"]]))
    assert page.rows == [[one_line(text), "b"], [one_line(text), "2"]]
    assert page.tags == {"table", "thead", "tbody", "tr", "th", "td"}


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=A1", "\r\n=A1", '"=A1'])
def test_a_formula_stays_text_in_a_csv(text):
    assert [row[0][0] for row in csv_rows(csv_table([text], [[text]]))] == ["'", "'"]


def test_a_formula_stays_text_where_semicolons_separate_cells():
    assert csv_rows(csv_table(["a;=A1"], [])) == [["a;'=A1"]]


def test_numbers_and_ordinary_text_are_left_alone():
    row = ["-0.4", "+1.0", "1e-9", "1-90", 'a, "b"']
    assert csv_rows(csv_table(row, [row])) == [row, row]


def test_only_a_csv_that_needs_it_has_a_byte_order_mark():
    assert csv_table(["a"], [["1"]]) == "a\n1\n"
    assert csv_table(["a"], [["≥ 30"]]) == "\ufeffa\n≥ 30\n"


def test_control_characters_do_not_reach_a_terminal():
    assert aligned_lines([["a\x1b[2J", "1"], ["b", "2"]]) == ["a [2J    1", "    b    2"]
