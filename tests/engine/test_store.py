import itertools
import os
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskcore.engine.blocks import block_lengths, cut
from riskcore.engine.store.points import PointStore
from riskcore.models.points import Points

DTYPES = {"risk": "<f8"}
axis = st.lists(st.integers(0, 5).map(float), min_size=1, unique=True)
grids = st.tuples(axis, axis, axis).map(lambda axes: dict(zip("abc", axes, strict=True)))


def truth(axes):
    points = Points.of_grid(axes)
    return 100 * points.numbers("a") + 10 * points.numbers("b") + points.numbers("c")


@given(st.lists(st.tuples(grids, st.integers(1, 60)), min_size=2, max_size=4))
def test_exactly_the_points_seen_before_are_reused(tmp_path_factory, runs):
    folder, seen = tmp_path_factory.mktemp("store"), set()
    for grid, block_points in runs:
        store = PointStore(folder, DTYPES)
        for block in cut(grid, block_lengths(grid, ["b"], block_points)):
            points = list(itertools.product(*block.axes.values()))
            arrays, missing = store.fetch(block.axes)
            assert missing.tolist() == [point not in seen for point in points]
            np.testing.assert_array_equal(arrays["risk"][~missing], truth(block.axes)[~missing])
            if missing.any():
                store.keep(block.axes, {"risk": truth(block.axes)}, missing)
            seen.update(points)


@given(grids, st.integers(1, 300))
def test_blocks_cover_a_grid_once_and_stay_small(grid, block_points):
    blocks = list(cut(grid, block_lengths(grid, ["a"], block_points)))
    assert max(block.size for block in blocks) <= block_points
    assert sorted(np.concatenate([truth(block.axes) for block in blocks])) == sorted(truth(grid))
    assert len(grid["a"]) > block_points or all(block.axes["a"] == grid["a"] for block in blocks)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:-3]),
        lambda path: path.write_bytes(path.read_bytes()[:-1] + b"\x01"),
        lambda path: path.write_bytes(path.read_bytes().replace(b'["1", "2"]', b'["2", "1"]')),
        lambda path: path.write_bytes(b"[1]\n"),
        lambda path: path.write_bytes(b"\xff\xfe\x00garbage"),
        lambda path: shutil.rmtree(path.parent),
    ],
    ids=["empty", "cut", "value", "header", "other-json", "garbage", "deleted"],
)
def test_a_damaged_entry_counts_as_missing_and_is_replaced(tmp_path, damage):
    axes, folder = {"a": [1.0, 2.0], "b": [3.0], "c": [4.0]}, tmp_path / "store"
    store = PointStore(folder, DTYPES)
    store.keep(axes, {"risk": truth(axes)}, np.ones(2, bool))
    damage(next(folder.iterdir()))
    assert PointStore(folder, DTYPES).fetch(axes)[1].all()
    assert store.fetch(axes)[1].all()
    store.keep(axes, {"risk": truth(axes)}, np.ones(2, bool))
    assert PointStore(folder, DTYPES).fetch(axes)[0]["risk"].tolist() == [134, 234]


def test_a_variable_may_have_further_dimensions(tmp_path):
    dtypes = {"wide": "(2, 3)<f8", "flag": "(3,)i1"}
    arrays = {"wide": np.arange(18.0).reshape(3, 2, 3), "flag": np.arange(9).reshape(3, 3)}
    PointStore(tmp_path, dtypes).keep({"a": [1.0, 2.0, 3.0]}, arrays, np.array([True, False, True]))
    found, missing = PointStore(tmp_path, dtypes).fetch({"a": [3.0, 2.0, 1.0]})
    assert missing.tolist() == [False, True, False]
    for name, array in arrays.items():
        np.testing.assert_array_equal(found[name][[0, 2]], array[[2, 0]])


def test_a_box_over_more_parameters_never_matches(tmp_path):
    store = PointStore(tmp_path, DTYPES)
    store.keep({"a": [1.0], "tls": [2.0]}, {"risk": np.ones(1)}, np.ones(1, bool))
    assert store.fetch({"a": [1.0]})[1].all()


def test_the_later_of_two_entries_wins(tmp_path):
    for second, axis in enumerate([[1.0, 2.0], [2.0, 3.0]]):
        before = set(tmp_path.iterdir())
        PointStore(tmp_path, DTYPES).keep(
            {"a": axis}, {"risk": np.full(2, second)}, np.ones(2, bool)
        )
        os.utime((set(tmp_path.iterdir()) - before).pop(), (second, second))
    assert PointStore(tmp_path, DTYPES).fetch({"a": [1.0, 2.0, 3.0]})[0]["risk"].tolist() == [
        0,
        1,
        1,
    ]


@given(grids, st.integers(1, 300), st.integers(1, 30))
def test_blocks_know_their_rows_in_their_chunk(grid, chunk_points, block_points):
    for chunk in cut(grid, block_lengths(grid, ["a"], chunk_points)):
        blocks = list(cut(grid, block_lengths(chunk.axes, ["a"], block_points), chunk))
        assert sorted(np.concatenate([block.rows() for block in blocks])) == [*range(chunk.size)]
        for block in blocks:
            np.testing.assert_array_equal(truth(chunk.axes)[block.rows()], truth(block.axes))
