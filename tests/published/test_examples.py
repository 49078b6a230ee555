"""Each example study runs and shows what its comment says."""

import xarray as xr

from riskcore.study.study import load_study
from tests.commands import CHECKOUT
from tests.published.studies import computed


def limits_of(example, out):
    study = computed(load_study(CHECKOUT / f"config/examples/{example}.yaml"), out)
    (name,) = study.sweeps
    limits = xr.load_dataset(out / name / "limits.nc")
    assert (limits.status == 0).all()
    return limits.limit


def test_the_worst_intersection_shortens_every_interval(tmp_path):
    limit = limits_of("worst_intersection", tmp_path)
    assert (limit.sel(intersection="worst") < limit.sel(intersection="circular")).all()


def test_both_measurements_change_the_interval(tmp_path):
    limit = limits_of("own_measurements", tmp_path)
    assert (limit.sel(tau_model="measured") > limit.sel(tau_model="mod2")).all()
    assert (limit.sel(separation_law="measured") > limit.sel(separation_law="uniform")).all()


def test_turns_call_for_wider_routes(tmp_path):
    limit = limits_of("own_routes", tmp_path)
    assert (limit.sel(turn_angles_deg="[20, 30, 45]") > limit.sel(turn_angles_deg="none")).all()
