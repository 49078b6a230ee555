"""What holds for any values that the parameters accept."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskcore.models.circular343.longitudinal import MODEL
from riskcore.models.evaluation import evaluate, with_defaults
from riskcore.models.points import Points
from tests.models.circular343.asking import risk

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def anywhere(name):
    numbers = MODEL.parameter(name).numbers
    return st.floats(numbers.low, numbers.high, exclude_min=numbers.above)


TIMES = st.fixed_dictionaries({"times_min": st.lists(st.floats(0, 240), min_size=1, max_size=12)})
GAMMAS = st.fixed_dictionaries({"shape": st.floats(0.5, 100), "scale_min": st.floats(0.01, 10)})
REQUIRED = ("separation_nm", "onp", "speed_scale_kt", "speed_limit_kt", "interval_min")
OPTIONAL = ("offset_nm", "speed_kt", "separation_span_nm", "vertical_speed_kt")


@st.composite
def cases(draw, **more):
    case = {name: anywhere(name) for name in REQUIRED}
    case |= {"angle_deg": st.just(0) | anywhere("angle_deg"), **more}
    optional = {name: anywhere(name) for name in OPTIONAL}
    case = draw(st.fixed_dictionaries(case, optional=optional))
    case["speed_limit_kt"] = min(case["speed_limit_kt"], case.get("speed_kt", 480) / 2)
    return case


def never_falls(risks, case):
    slack = 2e-3 if case["angle_deg"] else 1e-6
    return (risks[1:] >= risks[:-1] * (1 - slack) - 1e-16).all()


@settings(max_examples=100)
@given(cases(tau_model=st.just("eq39") | TIMES | GAMMAS))
def test_risk_is_finite_and_not_negative(case):
    assert 0 <= risk(**case) < np.inf


@given(cases())
def test_a_later_intervention_never_lowers_the_risk(case):
    assert never_falls(risk(**case, tau_model=[{"times_min": [t]} for t in (0, 1, 5, 60)]), case)


@given(cases(angle_deg=st.just(0)))
def test_on_the_same_track_closer_is_never_safer(case):
    assert never_falls(risk(**case | {"separation_nm": [500, 50, 20, 19, 1]}), case)


@given(cases())
def test_the_bound_that_skips_rungs_of_the_ladder(case):
    onps = [0.01, 0.05, 0.3, 2, 3, 20]
    assert never_falls(risk(**case | {"onp": onps}) * np.square(onps), case)


@given(cases(onp=st.floats(0.5, 20)))
def test_crossing_tracks_tend_to_the_same_track(case):
    """A tiny aircraft takes away the correction for small ONP, which only the same track has."""
    same, crossing = risk(**case | {"angle_deg": [0, 1e-9], "aircraft_length_nm": 0.001})
    assert crossing == pytest.approx(same, rel=3e-3, abs=1e-16)


def grid_of(**axes):
    values = {
        name: [MODEL.parameter(name).read(v) for v in (raw if isinstance(raw, list) else [raw])]
        for name, raw in with_defaults(MODEL, axes).items()
    }
    return Points.of_grid(values)


def test_no_bit_of_a_value_depends_on_its_batch():
    grid = grid_of(
        separation_nm=[15, 20],
        rnp_nm=[0.1, 0.25],
        speed_scale_kt=[2.5, 5.5],
        speed_limit_kt=[25, 50],
        offset_nm=[0, 0.5],
        tau_model=["mod0", "mod1", "mod7", "eq39", {"times_min": list(range(1, 12))}],
        angle_deg=[0, 7],
        interval_min=[0, 18],
        speed_bin_kt=["none", 5],
        separation_law=["uniform", {"edges_nm": [0, 5, 50], "weights": [0.2, 0.8]}],
    )
    batch = grid.take(np.random.default_rng(3).permutation(grid.size)[:500])
    together = evaluate(MODEL, batch)
    for index in [*np.arange(30)[:, None], np.arange(90, 0, -1)]:
        for name, values in evaluate(MODEL, batch.take(index)).items():
            assert (values == together[name][index]).all()


def test_a_full_block_takes_under_200_mb():
    grid = grid_of(
        separation_nm=np.linspace(10, 30, 500).tolist(),
        interval_min=np.linspace(0, 30, 400).tolist(),
        rnp_nm=0.05,
        speed_scale_kt=5.5,
        speed_limit_kt=25,
        speed_bin_kt=25,
        tau_model="mod7",
    )
    tracemalloc.start()
    try:
        evaluate(MODEL, grid)
        assert tracemalloc.get_traced_memory()[1] < 200e6
    finally:
        tracemalloc.stop()
