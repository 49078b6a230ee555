"""How often `riskcore monitor` reassures wrongly, on seeded traffic whose true law is known.

`python -m benchmarks.calibration 100` takes 100 samples of each kind of traffic.
"""

import sys
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import yaml
from scipy import signal, stats

from riskcore.models.points import Floats
from riskcore.monitoring.analysis.assessment import Assessment, assess_traffic
from riskcore.monitoring.analysis.criteria import Verdict
from riskcore.monitoring.analysis.minimum import Minimum
from riskcore.monitoring.output.local_study import LOCAL, LONGEST_MIN, sweeps_text
from riskcore.monitoring.reading.findings import Findings, Ledger
from riskcore.monitoring.reading.reports import tidy_reports
from riskcore.monitoring.synthetic import simulate_traffic

MINIMUM_NM, RNP_NM = 30.0, 4.0
# 2.52 kt is the kind of scale that is hardest to judge: it just fails all three criteria.
TRAFFIC: dict[str, dict[str, Any]] = {
    "Clean, 2 kt": {"flights": 2000},
    "Clean, 2 kt, more flights": {"flights": 6000},
    "Clean, 2.52 kt": {"flights": 2000, "scale_kt": 2.52},
    "1% at 8 kt, few flights": {"flights": 400, "wide": (0.01, 8)},
    "1% at 8 kt": {"flights": 2000, "wide": (0.01, 8)},
    "1% at 8 kt, more flights": {"flights": 6000, "wide": (0.01, 8)},
    "0.3% at 8 kt": {"flights": 2000, "wide": (0.003, 8)},
    "0.3% at 16 kt": {"flights": 2000, "wide": (0.003, 16)},
    "1.5 kt, wind of 3.4 kt, few flights": {"flights": 400, "scale_kt": 1.5, "wind_kt": 3.4},
    "1.5 kt, wind of 3.4 kt": {"flights": 2000, "scale_kt": 1.5, "wind_kt": 3.4},
    "2.52 kt, 15% in whole minutes": {"flights": 2000, "scale_kt": 2.52, "rounded_share": 0.15},
    "1% at 8 kt, all in whole minutes": {"flights": 2000, "wide": (0.01, 8), "rounded_share": 1},
    "2.52 kt, plans 10 kt apart": {"flights": 2000, "scale_kt": 2.52, "planned_kt": (475, 485)},
}
_CRITERIA = ((7.4, 0.05), (11.5, 0.01), (17.2, 0.001))
_STEP_KT = 0.2
# Cell centres, such that 7.4 and 17.2 kt fall between two.
_ERRORS_KT = _STEP_KT * (np.arange(-1200, 1200) + 0.5)
_CLOSING_KT = _STEP_KT * np.arange(-2399, 2400)
_INTERVALS_MIN = np.arange(0, LONGEST_MIN + 0.1, 0.5)


def _laplace(scale_kt: float, limit_kt: float = np.inf, mean_kt: float = 0.0) -> Floats:
    size_kt = np.abs(_ERRORS_KT - mean_kt)
    masses = np.exp(-size_kt / scale_kt) * (size_kt < limit_kt)
    return masses / masses.sum()


@cache
def _risk_by_closing_speed() -> Floats:
    """Eq. 2 on one track with `mod2`, by ONP, interval and closing speed, apart from the model."""
    length_nm, height_nm, span_nm, pairs, overlap, climb_kt = 0.038153, 0.0104, 250, 4, 0.55, 1.5
    onp_nm = np.array([0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, RNP_NM])[:, None, None]
    scale_nm, w = onp_nm / np.log(20), _CLOSING_KT + 1e-3

    def beyond(x_nm: Floats | float) -> Floats:
        a = np.abs(x_nm) / scale_nm
        return scale_nm * np.exp(-a) * (3 + a) / 4 + np.maximum(-x_nm, 0)

    along = 0.0
    for tau_min, weight in ((4, 0.9025), (10.5, 0.0475), (13.5, 0.05)):
        closed_nm = w * (_INTERVALS_MIN[:, None] + tau_min) / 60
        for edge_nm, sign in ((MINIMUM_NM, 1), (MINIMUM_NM + span_nm, -1)):
            along += sign * weight * (beyond(edge_nm - closed_nm) - beyond(edge_nm)) / (w * span_nm)
    a = length_nm / scale_nm
    lateral = (1 - np.exp(-a) * (2 + a) / 2) / (2 * length_nm)
    rate = 2 * np.abs(w) / (np.pi * length_nm) + climb_kt / (2 * height_nm)
    return 2 * pairs * overlap * np.pi * length_nm**2 * lateral * along * rate


def _limit_min(closing: Floats) -> float:
    """The longest interval that meets 5e-9 under these chances of each closing speed, or 0."""
    risk = (_risk_by_closing_speed() @ closing).max(axis=0)
    return float(np.interp(np.log(5e-9), np.log(risk), _INTERVALS_MIN))


def _difference(masses: Floats) -> Floats:
    return np.convolve(masses, masses[::-1])


def truth(traffic: dict[str, Any]) -> tuple[float, list[bool]]:
    """The true limit, and which criteria truly fail. The wind moves both flights of a pair."""
    share, wide_kt = traffic.get("wide", (0, 1))

    def errors(mean_kt: float) -> Floats:
        narrow = _laplace(traffic.get("scale_kt", 2.0), mean_kt=mean_kt)
        return (1 - share) * narrow + share * _laplace(wide_kt, mean_kt=mean_kt)

    speeds = np.mean([errors(plan - 480) for plan in traffic.get("planned_kt", [480])], axis=0)
    wind = stats.norm.pdf(_CLOSING_KT, scale=traffic.get("wind_kt", 1e-3))
    seen = signal.fftconvolve(errors(0), wind / wind.sum(), "same")
    sizes_kt = np.abs(_ERRORS_KT)
    # A cell on a limit is half beyond it.
    beyond = [np.clip((sizes_kt - kt) / _STEP_KT + 0.5, 0, 1) @ seen for kt, _ in _CRITERIA]
    fails = [part > allowed for part, (_, allowed) in zip(beyond, _CRITERIA, strict=True)]
    return _limit_min(_difference(speeds)), fails


def study_limits_min(assessment: Assessment) -> dict[str, float]:
    """The limit of each sweep as written, with uniform separations as in the truth."""
    limits = {}
    for name, sweep in yaml.safe_load(sweeps_text(assessment, RNP_NM)).items():
        law = sweep.get("speed_law") or {"scales_kt": [sweep["speed_scale_kt"]], "weights": [1]}
        parts = [_difference(_laplace(kt, sweep["speed_limit_kt"])) for kt in law["scales_kt"]]
        limits[name] = _limit_min(np.dot(law["weights"], parts))
    return limits


def assessed(seed: int, traffic: dict[str, Any]) -> Assessment:
    ledger = Ledger([Findings("simulated")])
    reports = simulate_traffic(seed, **{"legs": 1, "gaps_min": (6, 50), **traffic})
    return assess_traffic(tidy_reports([reports], ledger), Minimum(MINIMUM_NM), ledger)


@dataclass(frozen=True)
class Calibration:
    """Counts of samples. `wrongly_met` is for the failing criterion that is most often met."""

    true_min: float
    wrongly_met: int | None
    too_long_unwarned: int
    shortest_too_long: int
    met: int
    trusted: int
    median_min: float
    median_shortest_min: float


def calibrate(traffic: dict[str, Any], samples: int) -> Calibration:
    """Only the opening statement that the data support no interval counts as a warning."""
    true_min, fails = truth(traffic)
    met, trusted, local, shortest = [], [], [], []
    for seed in range(samples):
        assessment = assessed(seed, traffic)
        limits = study_limits_min(assessment)
        met.append([criterion.verdict is Verdict.MET for criterion in assessment.criteria[:3]])
        trusted.append(limits[LOCAL] > 0 and not assessment.tail.undecided)
        local.append(limits[LOCAL])
        shortest.append(min(limits.values()))
    times_met = np.sum(met, axis=0)
    return Calibration(
        true_min=true_min,
        wrongly_met=int(times_met[fails].max()) if any(fails) else None,
        too_long_unwarned=int(np.sum(np.greater(local, true_min) & trusted)),
        shortest_too_long=int(np.sum(np.greater(shortest, true_min))),
        met=int(times_met[0]),
        trusted=sum(trusted),
        median_min=float(np.median(local)),
        median_shortest_min=float(np.median(shortest)),
    )


def main(samples: int = 25) -> None:
    print(f"Counts in {samples} samples of each kind of traffic; intervals in minutes")
    print(
        "| Traffic | Flights | Wrongly met | Too long, unwarned | Shortest too long | Met "
        "| Trusted | True limit | `local` | Shortest |\n|---|" + "--:|" * 9
    )
    for name, traffic in TRAFFIC.items():
        c = calibrate(traffic, samples)
        counts = c.wrongly_met, c.too_long_unwarned, c.shortest_too_long, c.met, c.trusted
        cells = [
            *(name, f"{traffic['flights']:,}"),
            *("-" if count is None else str(count) for count in counts),
            *(f"{minutes:.1f}" for minutes in (c.true_min, c.median_min, c.median_shortest_min)),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
