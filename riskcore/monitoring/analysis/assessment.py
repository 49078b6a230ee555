"""From an airspace's files to its fits and verdicts."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from riskcore.errors import InputError
from riskcore.monitoring.analysis import criteria
from riskcore.monitoring.analysis.criteria import Criterion, GroupCriterion, Verdict
from riskcore.monitoring.analysis.losses import find_losses
from riskcore.monitoring.analysis.minimum import NOMINAL_SPEED_KT, Minimum
from riskcore.monitoring.analysis.rounding import well_timed
from riskcore.monitoring.analysis.separations import within_span
from riskcore.monitoring.analysis.speed_profile import Profile, fit_profile
from riskcore.monitoring.analysis.tail import Tail, assess_tail
from riskcore.monitoring.analysis.traffic import build_legs, build_pairs, net_of_planned
from riskcore.monitoring.reading.findings import Findings, Ledger
from riskcore.monitoring.reading.latencies import read_latencies
from riskcore.monitoring.reading.reports import read_reports
from riskcore.monitoring.reading.table import Options, check_renamings

# The circular cuts the speed error off here where no Mach is assigned.
USUAL_LIMIT_KT = 75.0
# A report ends one leg and starts the next.
_LEGS_PER_ROW = 2


@dataclass(frozen=True)
class Assessment:
    """`observed` and `net` fit the closing speeds with and without what the estimates foresaw.

    `findings` has one entry for each table, the reports first.
    """

    minimum: Minimum
    reports: pd.DataFrame
    legs: pd.DataFrame
    pairs: pd.DataFrame
    observed: Profile
    net: Profile | None
    uses_net: bool
    tail: Tail | None
    traffic_criteria: list[Criterion]
    findings: list[Findings]
    reading_cautions: list[str]
    latency_criteria: list[Criterion] = field(default_factory=list)
    latency_groups: list[GroupCriterion] = field(default_factory=list)

    @cached_property
    def losses(self) -> pd.DataFrame:
        return find_losses(self.reports, self.legs, self.minimum, self.findings)

    @property
    def profile(self) -> Profile:
        """The fit that the study takes."""
        return self.net if self.net and self.uses_net else self.observed

    @property
    def criteria(self) -> list[Criterion]:
        return self.traffic_criteria + self.latency_criteria

    @property
    def failed(self) -> bool:
        return any(criterion.verdict is Verdict.NOT_MET for criterion in self.criteria)

    @property
    def largest_error_kt(self) -> float:
        """The largest speed error, or closing speed of a pair within the model's span."""
        closing_kt = within_span(self.pairs, self.minimum)["closing_kt"]
        return float(np.nanmax(np.r_[0.0, closing_kt, self.legs["error_kt"].abs()]))


def assess(
    reports: Sequence[Path],
    minimum: Minimum,
    latencies: Sequence[Path] = (),
    options: Options | None = None,
    use_net: bool = False,
) -> Assessment:
    options, ledger, of_latencies = options or Options(), Ledger(), Ledger()
    messages = read_latencies(latencies, options, of_latencies) if latencies else None
    clean_reports = read_reports(reports, options, ledger)
    check_renamings(options, ledger.files + of_latencies.files)
    assessment = assess_traffic(clean_reports, minimum, ledger, use_net)
    if messages is None:
        return assessment
    return replace(
        assessment,
        findings=ledger.files + of_latencies.files,
        reading_cautions=ledger.cautions + of_latencies.cautions,
        latency_criteria=criteria.latency_criteria(messages),
        latency_groups=criteria.latency_groups(messages),
    )


def assess_traffic(
    reports: pd.DataFrame, minimum: Minimum, ledger: Ledger, use_net: bool = False
) -> Assessment:
    """The study takes the closing speeds as observed, unless the net ones are chosen or larger."""
    legs = build_legs(reports, ledger)
    pairs = build_pairs(legs, minimum)
    net_pairs = net_of_planned(pairs, legs)
    minimum_min = minimum.minutes(legs["speed_kt"].median() if len(legs) else NOMINAL_SPEED_KT)
    observed, net = (
        fit_profile(p[well_timed(p["blur_kt"])], minimum_min) for p in (pairs, net_pairs)
    )
    if use_net and not net.near:
        raise InputError(
            "--net-of-planned needs estimates, and too few pairs have a usable estimated_time; "
            "leave the option out"
        )
    if net.overall and observed.overall and net.overall.low_kt > observed.overall.high_kt:
        use_net = True

    close = within_span(pairs, minimum)
    _note_extremes(legs, close, ledger)
    if observed.slices:  # the nearest slice widens until it holds enough pairs
        close = close[close["gap_min"] < observed.slices[0].to_min]
    if count := len(ledger.unusable):
        ledger.cautions.append(
            f"{count:,} row{'s' * (count > 1)} of traffic could not be used in full, and may hide "
            "a tail or a loss of separation, which no interval allows for. See findings.csv."
        )
    hidden = _LEGS_PER_ROW * len(ledger.unusable)
    return Assessment(
        minimum=minimum,
        reports=reports,
        legs=legs,
        pairs=pairs,
        observed=observed,
        net=net if net.near else None,
        uses_net=use_net,
        tail=assess_tail(net_pairs, legs, net) if use_net else assess_tail(pairs, legs, observed),
        traffic_criteria=[
            *criteria.speed_error_criteria(legs, close, hidden + ledger.copied_estimates),
            *criteria.separation_criteria(pairs, hidden),
        ],
        findings=ledger.files,
        reading_cautions=ledger.cautions,
    )


def _note_extremes(legs: pd.DataFrame, pairs: pd.DataFrame, ledger: Ledger) -> None:
    """A mistyped time and a real blunder look alike, so both stay in and are pointed out."""
    fast = pairs[pairs["closing_kt"] > USUAL_LIMIT_KT]
    ledger.add(
        f"kept, but check: speed error over {USUAL_LIMIT_KT:g} kt on the leg to this row",
        legs["line"][legs["error_kt"].abs() > USUAL_LIMIT_KT],
    )
    ledger.add(
        f"kept, but check: pair closes at over {USUAL_LIMIT_KT:g} kt on the leg to this row",
        legs["line"].loc[np.r_[fast["leader_leg"], fast["follower_leg"]]],
    )
