"""Sharing a store between output folders and runs, and pruning it."""

import os
import shutil
from dataclasses import replace
from hashlib import sha256

import numpy as np
import pytest
import xarray as xr

from riskcore.cli.prune import prune as command
from riskcore.engine.archive import risk_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.estimate import Estimate
from riskcore.engine.store import points as store_module
from riskcore.engine.store.prune import prune
from riskcore.errors import InputError, RunError
from riskcore.study.sweep import read_sweep


def archive(out, distances):
    """Blocks have two points."""
    sweep = read_sweep("tails", {"model": "route_containment", "distance_nm": list(distances)})
    made = risk_archive(sweep, out / "tails")
    return replace(made, work=replace(made.work, seconds_per_point=1.0))


def computed(out, distances, store, **options):
    path = archive(out, distances).write(Workers(), store, **options)
    return xr.load_dataset(path).attrs["points_computed"]


def stored(store):
    """The distances from 1 to 9 that the store has."""
    work = archive(store, range(1, 10)).work
    return (np.flatnonzero(~work.open_store(store).fetch(work.axes)[1]) + 1).tolist()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_shared_store_keeps_exactly_what_its_folders_use(tmp_path):
    store, first, second = (tmp_path / name for name in ("store", "first", "second"))
    assert computed(first, [1, 2, 3, 4], store) == 4
    assert computed(second, [3, 4, 5, 6], store) == 2
    assert prune(store).freed_bytes == 0

    assert computed(first, [2, 7], store) == 1
    before = contents(tmp_path)
    foreseen = prune(store, dry_run=True)
    assert contents(tmp_path) == before
    assert prune(store) == foreseen
    assert foreseen.kept_bytes == sum(path.stat().st_size for path in store.glob("*/*.points"))
    assert stored(store) == [2, 3, 4, 5, 6, 7]

    shutil.rmtree(second)
    assert prune(store).results == 1
    assert stored(store) == [2, 7]
    values = xr.load_dataset(first / "tails/risk.nc").risk
    assert computed(first, [2, 7], store) == 0
    xr.testing.assert_equal(xr.load_dataset(first / "tails/risk.nc").risk, values)


def test_a_folder_s_own_store_moves_with_it(tmp_path, capsys):
    computed(tmp_path / "old", [1, 2, 3], tmp_path / "old/.riskcore/points")
    computed(tmp_path / "old", [1, 2], tmp_path / "old/.riskcore/points")
    new = (tmp_path / "old").rename(tmp_path / "new")
    command(out=new)
    assert "1 result file uses" in capsys.readouterr().out
    assert stored(new / ".riskcore/points") == [1, 2]
    with pytest.raises(InputError, match="no store of points"):
        command(out=tmp_path / "old")


def test_pruning_spares_a_running_and_an_interrupted_run(tmp_path):
    store, out, blocks = tmp_path / "store", tmp_path / "out", []

    def advance(count):
        assert prune(store).freed_bytes == 0
        blocks.append(count)
        if len(blocks) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        computed(out, range(1, 7), store, advance=advance)
    (out / "tails").rmdir()  # as Snakemake does
    (out / "INCOMPLETE.txt").touch()
    command(store=store)
    assert stored(store) == [1, 2, 3, 4]

    (out / "INCOMPLETE.txt").unlink()  # a later run, without this sweep, has ended well
    command(store=store)
    assert stored(store) == []


def test_a_run_takes_up_points_that_another_finishes_meanwhile(tmp_path, monkeypatch):
    monkeypatch.setattr(store_module, "_LOOK_SECONDS", 0)
    monkeypatch.setattr(store_module, "_LOOK_SHARE", np.inf)
    store = tmp_path / "store"

    def other_run(count):
        computed(tmp_path / "other", [4, 5, 6], store)

    assert computed(tmp_path / "out", range(1, 7), store, advance=other_run) == 3
    computed(tmp_path / "alone", range(1, 7), None)
    shared, alone = (xr.load_dataset(tmp_path / f"{out}/tails/risk.nc") for out in ("out", "alone"))
    xr.testing.assert_equal(shared, alone)


def test_only_riskcore_s_own_files_are_deleted(tmp_path):
    store = tmp_path / "store"
    computed(tmp_path / "out", [1, 2], store)
    (folder,) = store.glob("route_containment-*")
    (tmp_path / "elsewhere").mkdir()
    shutil.copy(next(folder.iterdir()), tmp_path / "elsewhere")
    (store / f"link-{'0' * 16}").symlink_to(tmp_path / "elsewhere")
    recent_partial = folder / ".0123.riskcore-partial"
    theirs = [store / "notes.txt", store / "claims/a.json", folder / f"{'0' * 16}.points"]
    for path in *theirs, recent_partial:
        path.write_text("mine")
    spared = {*theirs, recent_partial, *(tmp_path / "elsewhere").iterdir()}

    (abandoned := folder / ".4567.riskcore-partial").touch()
    os.utime(abandoned, (0, 0))
    (earlier_release := store / f"reciprocal-{'a' * 32}").mkdir()
    (earlier_release / f"{sha256(b'{}').hexdigest()}.points").write_bytes(b"{}")
    shutil.rmtree(tmp_path / "out")
    prune(store)
    assert set(contents(tmp_path)) == spared
    assert not earlier_release.exists()


def test_nothing_is_pruned_if_a_claim_cannot_be_read(tmp_path):
    computed(tmp_path / "out", [1, 2], tmp_path / "store")
    next(tmp_path.glob("store/claims/*")).write_bytes(b"cut")
    with pytest.raises(RunError, match="nothing was pruned"):
        prune(tmp_path / "store")
    assert stored(tmp_path / "store") == [1, 2]


def test_paths_in_a_store_are_short(tmp_path):
    computed(tmp_path / "out", [1, 2], tmp_path / "store")
    assert (
        max(len(str(p.relative_to(tmp_path / "store"))) for p in contents(tmp_path / "store")) < 60
    )


def test_an_estimate_counts_what_is_missing_and_bounds_the_disk(tmp_path):
    store = tmp_path / "store"
    computed(tmp_path, [1, 2], store)
    larger = archive(tmp_path, range(1, 6))
    assert larger.estimate(store) == Estimate(3, 3.0, (3 + 5) * larger.work.bytes_per_point)
    assert larger.estimate(store, reuse=False).points == 5
    assert computed(tmp_path, [1, 2], store, reuse=False) == 2
    total = sum([Estimate(1, 3600, 10**9), Estimate(1, 1900, 5 * 10**8)], Estimate())
    assert str(total) == "About 1.5 core-hours, and up to about 1.5 GB of disk"
