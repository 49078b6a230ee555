"""Expected values are closed forms, or single questions at a distribution's own quantiles."""

import numpy as np
import pytest
from scipy import stats

import riskcore
from riskcore.engine.solving.solver import Status
from riskcore.engine.solving.uncertainty import Sampling, analyse
from riskcore.models.distribution import Distribution
from riskcore.models.model import Model, Output
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Column, Points
from riskcore.study.sweep import read_sweep

TLS = 5e-9
WIDE = Range(-100, 100)
AIRSPACE = {"separation_nm": 30, "rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75}


def analysed(risk, ranges, safe_end=None, impossible=lambda **_: False, samples=1024, seed=0):
    """`risk` takes the uniform parameters in `ranges`, and `x` if there is a `safe_end`."""
    names = [*ranges, *["x"] * bool(safe_end)]

    def evaluate(points):
        values = {name: points.numbers(name) for name in names}
        return {"risk": risk(**values), "reason": impossible(**values) + np.zeros(points.size)}

    x = Parameter("x", "", numbers=WIDE, search=Search(safe_end or "low", 0, 10, 1))
    model = Model("made_up", "", (x,), (Output("risk", ""),), evaluate, {"impossible": ""})
    laws = {name: Distribution("uniform", ends, WIDE) for name, ends in ranges.items()}
    row = Points({n: Column.of_numbers(np.array([np.mean(e)])) for n, e in ranges.items()}, 1)
    sampling = Sampling(laws, samples, seed, safe_end and "x", list(np.arange(11.0)), None)
    return {
        name: array[0] for name, array in analyse(model, row, np.array([TLS]), sampling).items()
    }


def test_one_monotone_parameter_gives_the_limits_at_its_own_quantiles():
    uncertain = {"speed_scale_kt": {"uniform": [4.5, 6.5]}}
    found = riskcore.sweep("longitudinal", solve="interval_min", uncertain=uncertain, **AIRSPACE)
    exact = [
        riskcore.limit("longitudinal", "interval_min", **AIRSPACE | {"speed_scale_kt": scale}).value
        for scale in (6.4, 5.5, 4.6)
    ]
    assert exact == pytest.approx([7.44, 10.21, 14.17], abs=0.006)
    assert np.all(abs(found.limit_quantile - exact) < 3 * found.limit_quantile_error)
    assert np.all(found.limit_quantile_error < 0.03)
    assert found.limit == found.effect_at == exact[1]
    assert found.total_effect.item() == pytest.approx(1, abs=0.02)
    # At 12 min the scale may reach 5.047 kt.
    assert found.chance_met.sel(interval_min=12) == pytest.approx((5.047 - 4.5) / 2, abs=0.004)


def test_the_total_effects_of_the_ishigami_function():
    def risk(a, b, c):
        return np.exp(np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a) - 30)

    found = analysed(risk, dict.fromkeys("abc", (-np.pi, np.pi)), samples=8192)
    errors = abs(found["total_effect"] - [0.5576, 0.4424, 0.2437])
    assert np.all(errors < 4 * found["total_effect_error"])
    assert np.all(found["total_effect_error"] < 0.015)


def test_the_stated_errors_are_the_size_of_the_true_ones():
    def risk(a, b, x):
        return TLS * np.exp(x - a - b)

    exact = {
        "limit": np.array([4 + 0.1**0.5, 5, 6 - 0.1**0.5]),
        "chance_met": 0.5,
        "mean_risk": TLS * np.exp(5) * (np.exp(-2) - np.exp(-3)) ** 2,
        "total_effect": 0.5,
    }
    runs = [
        analysed(risk, {"a": (2, 3), "b": (2, 3)}, "low", samples=256, seed=s) for s in range(25)
    ]
    for name, value in exact.items():
        at = 5 if name in ("chance_met", "mean_risk") else slice(None)
        true = np.sqrt(np.mean([(run[name][at] - value) ** 2 for run in runs]))
        stated = np.sqrt(np.mean([run[f"{name}_error"][at] ** 2 for run in runs]))
        assert 0.6 < stated / true < 1.7, name


def test_few_quantiles_of_a_small_sample_miss_by_many_stated_errors():
    exact = np.exp([0.1**0.5, 1, 2 - 0.1**0.5])
    ranges, misses = {"a": (0, 1), "b": (0, 1)}, []
    for seed in range(100):
        found = analysed(lambda a, b: np.exp(a + b), ranges, samples=128, seed=seed)
        misses.append(np.abs(found["risk_quantile"] - exact) / found["risk_quantile_error"])
    assert np.mean(np.array(misses) > 4) <= 0.01


@pytest.mark.parametrize("safe_end", ["low", "high"])
def test_samples_without_a_limit_count_on_the_safe_side(safe_end):
    """The room is uniform on -2 to 18 and the range is 10 wide; below -1 nothing can exist."""

    def risk(room, x):
        return TLS * np.exp((x if safe_end == "low" else 10 - x) - room)

    found = analysed(risk, {"room": (-2, 18)}, safe_end, lambda room, x: room < -1)
    counts = [found[f"{kind}_samples"] for kind in ("impossible", "never_met", "met_throughout")]
    assert counts == pytest.approx(1024 * np.array([0.05, 0.05, 0.4]), abs=5)
    order = 1 if safe_end == "low" else -1
    statuses = [Status.NEVER_MET, Status.SOLVED, Status.MET_THROUGHOUT]
    assert found["status"][::order].tolist() == statuses
    limits = [np.nan, 8, 10] if safe_end == "low" else [0, 2, np.nan]
    np.testing.assert_allclose(found["limit"], limits, atol=0.06)
    assert found["chance_met"][::order][0] == pytest.approx(0.9, abs=0.005)
    assert np.isnan(found["mean_risk"]).all()
    assert found["chance_impossible"] == pytest.approx(0.05, abs=0.005)


def test_an_impossible_or_riskless_sample_turns_no_index_to_zero():
    ranges = {"a": (0, 1), "b": (0, 1)}
    found = analysed(lambda a, b: TLS * np.exp(9 * a), ranges, None, lambda a, b: b > 0.9)
    assert found["effect_impossible_samples"] == pytest.approx(102, abs=5)
    assert np.all(found["total_effect"] > 0.1)
    assert np.all(analysed(lambda a, b: np.exp(9 * a) * (b > 0.2), ranges)["total_effect"] > 0.1)
    assert np.isnan(analysed(lambda a, b: 0 * a, ranges)["total_effect"]).all()


@pytest.mark.parametrize(
    ("kind", "numbers", "reference"),
    [
        ("uniform", (2, 5), stats.uniform(2, 3)),
        ("triangular", (1, 4, 6), stats.triang(0.6, 1, 5)),
        ("triangular", (1, 1, 6), stats.triang(0, 1, 5)),
        ("normal", (1, 2), stats.truncnorm(-0.5, 49.5, 1, 2)),
        ("lognormal", (3, 1.5), stats.lognorm(np.log(1.5) / stats.norm.ppf(0.95), scale=3)),
    ],
)
def test_the_distributions_agree_with_scipy(kind, numbers, reference):
    shares = np.linspace(0.001, 0.999, 50)
    law = Distribution(kind, numbers, Range(0, 100))
    np.testing.assert_allclose(law.quantile(shares), reference.ppf(shares), rtol=1e-9)


def test_a_uniform_count_weighs_its_ends_like_the_rest():
    law = Distribution("uniform", (1.0, 4.0), Range(0, 4, whole=True))
    counts = law.quantile((np.arange(100) + 0.5) / 100).astype(int)
    assert np.bincount(counts).tolist() == [0, 25, 25, 25, 25]


def read(uncertain, **keys):
    raw = {"model": "longitudinal", "solve": "interval_min", "uncertain": uncertain}
    return read_sweep("a", raw | AIRSPACE | keys)


@pytest.mark.parametrize(
    "law", [{"uniform": [1, 2]}, {"normal": [2.5, 0.2]}, {"lognormal": [1.7, 1.2]}]
)
def test_a_law_that_misses_the_nominal_value_says_so(law):
    (caution,) = read({"speed_scale_kt": law}).uncertainty_cautions()
    assert "5.5, lies outside its distribution" in caution
    assert read({"speed_scale_kt": law}, speed_scale_kt=2).uncertainty_cautions() == []


def test_a_law_that_is_cut_off_says_so():
    (caution,) = read({"pairs_per_hour": {"normal": [4, 2]}}).uncertainty_cautions()
    assert "leaves out 2.3%" in caution
    assert read({"pairs_per_hour": {"normal": [4, 0.5]}}).uncertainty_cautions() == []


@pytest.mark.parametrize(
    ("uncertain", "keys", "message"),
    [
        ({"speed_scale_kt": {"uniform": [0, 6]}}, {}, "leaves the parameter's range"),
        ({"speed_scale_kt": {"normal": [90, 1]}}, {}, "lies outside"),
        ({"speed_scale_kt": {"uniform": [6, 5]}}, {}, "rising order"),
        ({"speed_scale_kt": {"lognormal": [5, 0.5]}}, {}, "factor above 1"),
        ({"speed_scale_kt": {"triangle": [4, 5, 6]}}, {}, "did you mean 'triangular'"),
        ({"speed_scale_kt": [4, 6]}, {}, "give one of"),
        ({"speed_limit_kt": {"uniform": [50, 290]}}, {}, "more than half"),
        ({"tau_model": {"uniform": [4, 6]}}, {}, "one number"),
        ({"interval_min": {"uniform": [4, 6]}}, {}, "solved for"),
        ({"rnp_nm": {"uniform": [2, 6]}}, {"rnp_nm": [2, 4]}, "several values"),
        ({"rnp_nm": {"uniform": [2, 6]}}, {"samples": 1000}, "such as 1024"),
        ({1: {"uniform": [2, 6]}}, {}, "unknown key '1'"),
        (None, {"seed": 1}, "no effect"),
    ],
)
def test_a_bad_distribution_is_refused(uncertain, keys, message):
    with pytest.raises(riskcore.InputError, match=message):
        read(uncertain, **keys)


def test_a_point_depends_on_its_seed_and_not_on_the_rest_of_the_grid():
    def mean_risk(**keys):
        uncertain = {"separation_span_nm": {"triangular": [100, 250, 300]}}
        keys = AIRSPACE | {"interval_min": 12, "samples": 64} | keys
        return riskcore.sweep("longitudinal", uncertain=uncertain, **keys).mean_risk

    assert mean_risk(interval_min=[6, 12])[1] == mean_risk() != mean_risk(seed=1)
