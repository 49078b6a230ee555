"""Running a study from Python, as a notebook does."""

import asyncio
import json
import signal
from pathlib import Path

import psutil
import pytest
import xarray as xr

from riskcore.errors import InputError, RunError
from riskcore.pipeline.command import run_study
from riskcore.pipeline.placement import Placement
from riskcore.pipeline.run import Run
from riskcore.study.study import load_study

SWEEP = {
    "model": "longitudinal",
    "rnp_nm": 4,
    "speed_scale_kt": 5.5,
    "speed_limit_kt": 75,
    "interval_min": 12,
}


def test_a_large_study_runs_from_an_event_loop_and_a_thread(tmp_path):
    """It is large enough to be rendered by other processes, and its folder has a wild name."""
    study, out = tmp_path / "-study.yaml", tmp_path / "{a} b"
    sweeps = {f"s{nm}": SWEEP | {"separation_nm": nm} for nm in (22, 23, 24)}
    study.write_text(json.dumps({"sweeps": sweeps}))
    before = Path.cwd(), signal.getsignal(signal.SIGINT), psutil.Process().children()

    async def notebook():
        run_study(study, out, cores=2)
        return await asyncio.to_thread(run_study, study, out, cores=1)

    assert list(asyncio.run(notebook()).sweeps) == list(sweeps)
    assert (Path.cwd(), signal.getsignal(signal.SIGINT), psutil.Process().children()) == before
    assert xr.load_dataset(out / "s24/risk.nc").points_computed == 1
    assert "s24" in (out / "report.html").read_text()


def test_errors_keep_their_kind_and_message(tmp_path):
    study = tmp_path / "study.yaml"
    study.write_text(json.dumps({"sweeps": {"a": SWEEP | {"separation_nm": 20}}}))
    with pytest.raises(InputError, match=r"is a file; give a folder for the store$"):
        Run(load_study(study), tmp_path / "out", Placement(1), store=study)
    with pytest.raises(InputError, match=r"is a file; give a folder for the results$"):
        run_study(study, study)
    with pytest.raises(RunError, match=r"^cannot write to .*Not a directory$"):
        run_study(study, study / "out")
