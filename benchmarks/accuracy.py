"""The longitudinal model against a direct integration of eq. 2, and the scan of crossing angles.

Name `same_track`, `overtaking`, `crossing` or `angles` to run only those parts.
"""

import warnings
from typing import Any

import numpy as np

import riskcore
from benchmarks.kernels import CROSSING
from benchmarks.parts import run_named
from tests.models.circular343.direct import DEFAULTS, direct_risk

LEAST_RISK = 1e-13
SHIPPED_ANGLES = CROSSING["angle_deg"]
SCANNED_ANGLES = [1, 1.5, 2, 3, 4, 5, 7, *range(10, 91, 5)]


def random_case(rng: np.random.Generator, crossing: bool) -> dict[str, Any]:
    """Each parameter is usual, or anywhere in its range, or at an end of it."""
    strangeness = rng.choice([0.1, 0.4, 0.9])

    def pick(usual: list[Any], low: float, high: float, least: float | None = None) -> Any:
        if rng.random() > strangeness:
            return usual[rng.integers(len(usual))]
        if rng.random() < 0.2:
            return float(rng.choice([low if least is None else least, high]))
        return float(f"{low * (high / low) ** rng.random():.3g}")

    def shares(count: int) -> list[float]:
        return rng.dirichlet(np.full(count, 0.5)).tolist()

    case = {
        "separation_nm": pick([10, 15, 20, 30, 50], 1, 500),
        "onp": pick([0.05, 0.05, 0.3, 1, 2, 4, 10], 0.01, 20),
        "speed_scale_kt": pick([2.5, 5.5], 0.1, 50),
        "speed_kt": pick([480], 100, 1200),
        "interval_min": pick(list(range(31)), 0.1, 120, least=0),
        "offset_nm": pick([0, 0, 0, 0, 0.5, 1, "random"], 0.01, 20, least=0),
        "pairs_per_hour": pick([1, 4], 0.1, 1000),
        "separation_span_nm": pick([250], 1, 5000),
        "aircraft_length_nm": pick([0.038153], 0.001, 0.1),
        "aircraft_height_nm": pick([0.0104], 0.001, 0.1),
        "vertical_speed_kt": pick([1.5], 0.1, 50, least=0),
        "vertical_overlap": pick([0.55], 0.01, 1),
    }
    case["speed_limit_kt"] = min(pick([25, 50, 75, 100], 1, 300), case["speed_kt"] / 2)
    if rng.random() < 0.2:
        case["speed_bin_kt"] = min(pick([5], 1, 25), case["speed_limit_kt"])
    if rng.random() < 0.15:
        edges = np.cumsum([pick([0], 0.1, 50), *(pick([5, 20], 0.1, 500) for _ in range(3))])
        case["separation_law"] = {"edges_nm": edges.tolist(), "weights": shares(3)}
    few = [pick([2, 4, 7, 13], 0.1, 240, least=0) for _ in range(rng.integers(1, 4))]
    gamma = {"shape": pick([4], 0.5, 100), "scale_min": pick([1], 0.01, 10)}
    measured = np.minimum(pick([4], 0.1, 60) * rng.lognormal(0, 0.7, 20), 240)
    case["tau_model"] = [
        DEFAULTS["tau_model"],
        {"times_min": few, "weights": shares(len(few))},
        gamma | {"shift_min": pick([2], 0.1, 60, least=0)},
        {"times_min": measured.round(2).tolist()},
    ][rng.choice(4, p=[0.35, 0.3, 0.25, 0.1])]
    if crossing:
        ends = [1e-6, 0.01, 0.1, 89.9, 89.99, 90]
        angles = [rng.choice(ends), rng.uniform(0, 90), 10 ** rng.uniform(-1.5, 1.2)]
        case["angle_deg"] = float(rng.choice(angles))
    return case


def compare(title: str, count: int, crossing: bool = False, overtaking: bool = False) -> None:
    rng = np.random.default_rng(343)
    errors, cases, small = [], [], 0
    while len(errors) < count:
        case = random_case(rng, crossing)
        if overtaking:
            speed_kt = rng.choice([-1, 1]) * rng.choice(
                [rng.uniform(0, 60), 200 * rng.random() ** 4]
            )
            least_kt = 2 * case["speed_limit_kt"] - case["speed_kt"] + 0.001
            case["overtake_speed_kt"] = max(float(speed_kt), least_kt)
        fast, direct = riskcore.risk("longitudinal", rnp_nm=20, **case), direct_risk(**case)
        if max(fast, direct) > LEAST_RISK:
            errors.append(abs(fast - direct) / max(direct, 1e-300))
            cases.append(case)
        else:
            small += 1
    print(
        f"{title}: {count} random cases "
        f"({small} more have a risk under {LEAST_RISK:g}), relative error "
        f"{np.median(errors):.1e} at the median, {max(errors):.1e} at most"
    )
    print(f"  the largest is at {cases[np.argmax(errors)]}")


def same_track() -> None:
    compare("Same track", 500)


def overtaking() -> None:
    compare("Same track, overtaking", 200, overtaking=True)


def crossing() -> None:
    compare("Crossing tracks", 200, crossing=True)


def angles() -> None:
    """Whether the shipped angles hold the worst of each band, over the grid of section 3.18."""
    grid = CROSSING | {"angle_deg": SCANNED_ANGLES, "interval_min": list(range(0, 31, 6))}
    limit = riskcore.sweep("longitudinal", solve="interval_min", **grid).limit.fillna(0)
    for low, high in (1, 90), (5, 90), (5, 45):
        shipped, scanned = (
            limit.sel(angle_deg=[a for a in among if low <= a <= high]).min("angle_deg")
            for among in (SHIPPED_ANGLES, SCANNED_ANGLES)
        )
        excess_min = float((shipped - scanned).max())
        print(
            f"Band {low}-{high}, {shipped.size} rows: the limit over {SHIPPED_ANGLES} exceeds that "
            f"over {len(SCANNED_ANGLES)} angles by at most {excess_min:.3f} min"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", riskcore.CautionWarning)
    run_named(same_track, overtaking, crossing, angles)
