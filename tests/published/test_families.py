"""The published cells, and the points of the models that they stand for."""

from collections import Counter
from importlib.resources import files

import pytest

import riskcore
from riskcore.engine.questions import answer_at
from riskcore.models.registry import get_model
from riskcore.published import faa, icao
from riskcore.published.comparison import FAMILIES
from riskcore.published.inferred import INFERRED
from riskcore.published.wanted import ANY, OneOf, WorstOf

each_family = pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.name)


def test_every_row_of_the_data_is_in_one_family():
    tables = [f for f in (files("riskcore.published") / "data").iterdir() if f.suffix == ".csv"]
    rows = sum(len(table.read_text().splitlines()) - 1 for table in tables)
    cells = [cell for family in FAMILIES for cell in family.cells()]
    assert len(cells) == len(set(cells)) == rows


@each_family
def test_a_cell_that_is_set_aside_says_why(family):
    for cell in family.cells():
        assert cell.status in ("ok", "restored", "erratum", "quoted")
        assert bool(cell.note) == (cell.status in ("erratum", "quoted"))


@each_family
def test_every_query_is_one_that_its_model_takes(family):
    model = get_model(family.model)
    asked, outputs = set(), set()
    for cell in family.cells():
        query = family.query(cell)
        outputs.add(query.output)
        asked.update(query.where.items(), *(r.changes(cell).items() for r in family.readings))
    assert outputs <= ({"limit"} if family.ceiling_min else {out.name for out in model.outputs})
    for name, wanted in asked:
        parameter = model.parameter(name)
        for value in wanted.values if isinstance(wanted, OneOf | WorstOf) else [wanted]:
            assert parameter.read(value) == value


@pytest.mark.parametrize("family", faa.FAMILIES, ids=lambda family: family.name)
def test_inputs_that_a_query_leaves_open_change_nothing(family):
    stand_ins = {"turn_angle_deg": (0.0, 60.0), "spacing_nm": (5.0, 33.0)}
    seen = Counter()
    for cell in family.cells():
        query = family.query(cell)
        where = {**query.where, **family.readings[0].changes(cell)}
        open_ = {
            name: stand_ins[name] if wanted == ANY else wanted.values
            for name, wanted in where.items()
            if isinstance(wanted, OneOf)
        }
        seen[query.output, *open_] += 1
        if open_ and seen[query.output, *open_] == 1:
            first, last = (
                answer_at(family.model, where | {name: pair[i] for name, pair in open_.items()})
                for i in (0, -1)
            )
            assert first.outputs[query.output] == last.outputs[query.output] > 0
    assert seen


def test_eq_17_has_no_use_for_the_speed_scale():
    assert icao.EQ_17.changes(None)["speed_scale_kt"] == ANY
    point = {"separation_min": 5, "rnp_nm": 2, "speed_limit_kt": 50, "interval_min": 14}
    low, high = riskcore.risk("time_based", speed_law="eq17", speed_scale_kt=[2, 9], **point)
    assert low == high


def test_every_scored_publication_says_what_was_inferred():
    scored = {f.publication for f in FAMILIES if any(reading.scored for reading in f.readings)}
    assert scored == set(INFERRED)
