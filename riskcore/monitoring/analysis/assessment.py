"""From an airspace's files to its fits and verdicts."""

from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd

from riskcore.models.circular343.parameters import SPEED, SPEED_SCALE
from riskcore.models.parameter import Range
from riskcore.monitoring.analysis import criteria
from riskcore.monitoring.analysis.criteria import Criterion, Verdict
from riskcore.monitoring.analysis.separations import within_span
from riskcore.monitoring.analysis.speed_profile import Profile, fit_profile
from riskcore.monitoring.analysis.traffic import build_legs, build_pairs
from riskcore.monitoring.reading.findings import Findings
from riskcore.monitoring.reading.latencies import read_latencies
from riskcore.monitoring.reading.reports import read_reports

# The circular cuts the speed error off here where no Mach is assigned.
USUAL_LIMIT_KT = 75.0
NOMINAL_SPEED_KT = cast(float, SPEED.default)
_ACCEPTED_SCALES_KT = cast(Range, SPEED_SCALE.numbers)


@dataclass(frozen=True)
class Assessment:
    """`findings` has one entry for each file, the reports first."""

    minimum_nm: float
    reports: int
    legs: pd.DataFrame
    pairs: pd.DataFrame
    profile: Profile
    traffic_criteria: list[Criterion]
    latency_criteria: list[Criterion]
    findings: list[Findings]

    @property
    def criteria(self) -> list[Criterion]:
        return self.traffic_criteria + self.latency_criteria

    @property
    def failed(self) -> bool:
        return any(criterion.verdict is Verdict.NOT_MET for criterion in self.criteria)

    @property
    def study_scale_kt(self) -> float | None:
        """The conservative end of the scale near the minimum, if the model can take it."""
        near = self.profile.near
        if near is None or near.upper_kt > _ACCEPTED_SCALES_KT.high:
            return None
        return max(near.upper_kt, _ACCEPTED_SCALES_KT.low)

    @property
    def largest_error_kt(self) -> float:
        """The largest speed error, or closing speed of a pair within the model's span."""
        closing_kt = within_span(self.pairs, self.minimum_nm)["closing_kt"]
        return float(np.nanmax(np.r_[0.0, closing_kt, self.legs["error_kt"].abs()]))

    def below_minimum(self) -> pd.DataFrame:
        """The pairs already below the minimum, the closest first."""
        pairs = self.pairs[self.pairs["separation_nm"] < self.minimum_nm]
        leader, follower = (
            self.legs.loc[pairs[role]].set_axis(pairs.index)
            for role in ("leader_leg", "follower_leg")
        )
        listed = {
            "leader": leader["flight"],
            "follower": follower["flight"],
            "waypoint": leader["origin"],
            "flight_level": leader["flight_level"].astype(int),
            "separation_nm": np.floor(100 * pairs["separation_nm"]) / 100,
            "closing_kt": pairs["closing_kt"].round(1),
            "leader_line": leader["first_line"],
            "follower_line": follower["first_line"],
        }
        return pd.DataFrame(listed).sort_values("separation_nm", kind="stable")


def assess(
    reports_path: Path,
    minimum_nm: float,
    latency_path: Path | None = None,
    date_order: str | None = None,
) -> Assessment:
    findings = [Findings(reports_path)]
    reports = read_reports(findings[0], date_order)
    latency_criteria = []
    if latency_path:
        findings.append(Findings(latency_path))
        latency_criteria = criteria.latency_criteria(read_latencies(findings[1]))
    legs = build_legs(reports, findings[0])
    pairs = build_pairs(legs)
    speed_kt = float(legs["speed_kt"].median()) if len(legs) else NOMINAL_SPEED_KT
    profile = fit_profile(pairs, minimum_nm, 60 * minimum_nm / speed_kt)

    close = within_span(pairs, minimum_nm)
    _note_extremes(legs, close, findings[0])
    if profile.slices:  # the nearest slice widens until it holds enough pairs
        close = close[close["gap_min"] < profile.slices[0].to_min]
    judged = [
        *criteria.speed_error_criteria(legs, close),
        *criteria.separation_criteria(pairs, minimum_nm),
    ]
    return Assessment(
        minimum_nm, len(reports), legs, pairs, profile, judged, latency_criteria, findings
    )


def _note_extremes(legs: pd.DataFrame, pairs: pd.DataFrame, findings: Findings) -> None:
    """A mistyped time and a real blunder look alike, so both stay in and are pointed out."""
    fast = pairs[pairs["closing_kt"] > USUAL_LIMIT_KT]
    findings.add(
        f"kept, but check: speed error over {USUAL_LIMIT_KT:g} kt on the leg to this row",
        legs["line"][legs["error_kt"].abs() > USUAL_LIMIT_KT],
    )
    findings.add(
        f"kept, but check: pair closes at over {USUAL_LIMIT_KT:g} kt on the leg to this row",
        legs["line"].loc[np.r_[fast["leader_leg"], fast["follower_leg"]]],
    )
