import pytest

from riskcore.study.sweep import read_sweep
from tests.models.circular343.asking import USUAL


def estimate(**given):
    sweep = read_sweep("cost", USUAL | {"model": "longitudinal", "rnp_nm": 4} | given)
    return sweep.model.seconds_per_point(sweep.values)


@pytest.mark.parametrize(
    "dearer",
    [
        {"tau_model": "mod1"},
        {"tau_model": {"times_min": list(range(50))}},
        {"onp_ladder_nm": [n / 50 for n in range(1, 200)]},
        {"intersection": "worst"},
        {"offset_nm": "random"},
        {"speed_bin_kt": 1},
        {"speed_law": {"scales_kt": list(range(1, 9)), "weights": [1 / 8] * 8}},
    ],
    ids=lambda dearer: next(iter(dearer)),
)
def test_what_multiplies_the_work_shortens_the_blocks(dearer):
    assert estimate(angle_deg=5, **dearer) > 5 * estimate(angle_deg=5) > 25 * estimate()
