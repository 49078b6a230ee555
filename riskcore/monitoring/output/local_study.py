"""A study file that reruns the circular's model on an airspace's own figures, and its intervals."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import yaml

from riskcore import __version__
from riskcore.engine.questions import limit_at, read_question
from riskcore.models.circular343.laws.speed_mixture import SCALES_KT
from riskcore.models.circular343.time_based import FASTEST, SLOWEST
from riskcore.models.values import label
from riskcore.monitoring.analysis.assessment import USUAL_LIMIT_KT, Assessment
from riskcore.monitoring.analysis.cautions import cautions, why_no_study
from riskcore.monitoring.analysis.criteria import Verdict
from riskcore.monitoring.analysis.minimum import NOMINAL_SPEED_KT
from riskcore.monitoring.analysis.separations import measured_weights
from riskcore.monitoring.analysis.tail import Tail, Wide
from riskcore.monitoring.reading.findings import printable
from riskcore.study.sweep import DEFAULT_TLS

LOCAL, UNSEEN_TAIL = "local", "unseen_tail"
LONGEST_MIN = 60
# A wide law needs a wider cut-off, or the cut-off would take away the tail that was fitted.
_FEWEST_SCALES_TO_LIMIT = 10


@dataclass(frozen=True)
class LocalStudy:
    """`text` is None where the data give no scale that the model can use.

    `intervals_min` has each sweep's interval by the worse law of separations, or None if it has
    none. `conclusion` says what follows, and is the first caution unless that is `supported`.
    """

    text: str | None
    intervals_min: Mapping[str, float | None]
    supported: bool
    conclusion: str
    other_cautions: list[str]

    @property
    def cautions(self) -> list[str]:
        return [self.conclusion] * (not self.supported) + self.other_cautions


def local_study(assessment: Assessment, rnp_nm: float) -> LocalStudy:
    tail, others = assessment.tail, cautions(assessment)
    if tail is None:
        conclusion = f"These data support no reporting interval. {why_no_study(assessment)}"
        return LocalStudy(None, {}, False, conclusion, others)
    sweeps = sweeps_text(assessment, rnp_nm)
    intervals_min = {name: _interval_min(sweep) for name, sweep in yaml.safe_load(sweeps).items()}
    late = any(c.verdict is Verdict.NOT_MET for c in assessment.latency_criteria)
    supported = intervals_min[LOCAL] is not None and not tail.undecided and not late
    conclusion = _conclusion(tail, intervals_min, rnp_nm, late)

    source = printable(assessment.findings[0].path.replace("\\", "/").rpartition("/")[2])
    if sum(f.layout == assessment.findings[0].layout for f in assessment.findings) > 1:
        source += " and other files"
    opening = [
        f"The longest reporting interval that meets the target on one track, from "
        f"{len(assessment.pairs):,} pairs in {source} (riskcore {__version__}).",
        conclusion,
        *(
            f"Not met: {criterion.quantity}, {criterion.requirement}."
            for criterion in assessment.criteria
            if criterion.verdict is Verdict.NOT_MET
        ),
        *(f"Caution: {text}" for text in others),
    ]
    text = f"""\
# Written by riskcore monitor.
{_comments(opening, 98)}
title: {_title(tail, late)}
tls: 5e-9  # fatal accidents per flight hour
sweeps:
{textwrap.indent(sweeps, "  ")}"""
    return LocalStudy(text, intervals_min, supported, conclusion, others)


def _title(tail: Tail, late: bool) -> str:
    """The study's own report shows this and none of its comments, so the doubts go here."""
    doubts = ["assumes latencies that are not met"] * late
    if tail.undecided:
        doubts.append(f"too few data to trust {LOCAL}, so use {UNSEEN_TAIL}")
    elif not tail.fitted:
        doubts.append(f"only {UNSEEN_TAIL} covers a heavy tail")
    doubts.append(f"a rare tail wider than {tail.bound.scale_kt:.1f} kt is not ruled out")
    return f"Local reporting interval ({'; '.join(doubts)})"


def _interval_min(sweep: dict[str, Any]) -> float | None:
    laws = sweep["separation_law"] if isinstance(sweep["separation_law"], list) else ["uniform"]
    # The solver's answer does not depend on the grid, so a coarse one will do.
    given = sweep | {"interval_min": [0, LONGEST_MIN / 4, LONGEST_MIN / 2, LONGEST_MIN]}
    limits = [
        limit_at(
            read_question(
                sweep["model"], "interval_min", given | {"separation_law": law}, DEFAULT_TLS
            )
        ).value
        for law in laws
    ]
    return None if any(map(math.isnan, limits)) else min(limits)


def _conclusion(
    tail: Tail, intervals_min: Mapping[str, float | None], rnp_nm: float, late: bool
) -> str:
    if intervals_min[LOCAL] is None:
        return (
            f"These data support no reporting interval: at RNP {rnp_nm:g}, even the shortest "
            "misses the target level of safety."
        )
    on_latencies = (
        "These data support no interval as the study stands: its intervention times need RCP 240 "
        "and RSP 180, which are not met. "
    )
    return (
        f"{on_latencies * late}{_what_is_allowed(tail, intervals_min, rnp_nm)} These data cannot "
        f"rule out a rarer tail wider than {tail.bound.scale_kt:.1f} kt, which no sweep covers and "
        "which could leave no interval."
    )


def _what_is_allowed(tail: Tail, intervals_min: Mapping[str, float | None], rnp_nm: float) -> str:
    local, unseen = (_interval_text(intervals_min.get(name)) for name in (LOCAL, UNSEEN_TAIL))
    wide = f"{100 * tail.bound.share:.3g}% of flights at a scale of {tail.bound.scale_kt:.1f} kt"
    if tail.fitted:
        return f"At RNP {rnp_nm:g}, the study allows {local}, with the heavy tail that was found."
    if tail.undecided:
        return (
            "These data support no interval from the fitted scale alone, which would allow "
            f"{local} at RNP {rnp_nm:g}. They are too few or too coarse to rule out a heavy tail: "
            f"{wide} would allow {unseen} (sweep {UNSEEN_TAIL}). Use that, or better data."
        )
    return (
        f"At RNP {rnp_nm:g}, the study allows {local} if there is no heavy tail. None is seen, but "
        f"the data could hide {wide}, which allows {unseen} (sweep {UNSEEN_TAIL})."
    )


def _interval_text(interval_min: float | None) -> str:
    if interval_min is None:
        return "no interval"
    return f"{math.floor(10 * interval_min) / 10:g} min" + " or more" * (
        interval_min >= LONGEST_MIN
    )


def sweeps_text(assessment: Assessment, rnp_nm: float) -> str:
    """The study's sweeps in YAML, the one to use first. The assessment must have a `tail`."""
    tail, near = assessment.tail, assessment.profile.near
    assert tail and near
    scale_kt = max(near.upper_kt, SCALES_KT.low)
    measured = (
        f"Measured{', net of planned differences' * assessment.uses_net}. {scale_kt:g} kt is the "
        "upper end of the 95% confidence interval of the scale near the minimum. The model gives "
        "both flights of a pair one scale"
    )
    mixture = (
        f"{measured}, so the other scales stand for the pairs with a flight in the tail, taken as "
        f"{100 * tail.bound.share:.3g}% of flights at {tail.bound.scale_kt:.1f} kt."
    )
    law = f"{_comments([mixture])}\n{_speed_law(scale_kt, tail.bound)}\n"
    law += _speed_limit(assessment, max(scale_kt, tail.bound.scale_kt))
    if tail.fitted:
        return _nested(f"{LOCAL}:", law + _settings(assessment, rnp_nm))
    one_scale = f"{_comments([measured + '.'])}\nspeed_scale_kt: {label(scale_kt)}\n"
    speeds = {LOCAL: one_scale + _speed_limit(assessment, scale_kt), UNSEEN_TAIL: law}
    first, second = reversed(speeds) if tail.undecided else speeds
    shared = _nested("<<: &both  # for both sweeps", _settings(assessment, rnp_nm))
    return "\n".join(
        _nested(f"{name}:", speeds[name] + rest)
        for name, rest in ((first, shared), (second, "<<: *both\n"))
    )


def _nested(key: str, body: str) -> str:
    return f"{key}\n{textwrap.indent(body, '  ')}"


def _settings(assessment: Assessment, rnp_nm: float) -> str:
    minimum, nominal_speeds = assessment.minimum, ""
    if minimum.is_time:
        slowest_kt, fastest_kt = _nominal_speeds_kt(assessment)
        nominal_speeds = f"""
# Slow flights are the closest: the circular's speeds, or the 5th and 95th percentiles of
# those seen where these are lower.
slowest_speed_kt: {slowest_kt}
fastest_speed_kt: {fastest_kt}"""
    return f"""\
model: {"time_based" if minimum.is_time else "longitudinal"}
separation_{minimum.unit.lower()}: {label(minimum.value)}{nominal_speeds}
{_separation_law(assessment)}

# Assumed, not measured: check each against your airspace.
rnp_nm: {label(rnp_nm)}  # the approved accuracy, set by --rnp-nm
onp: worst  # the observed accuracy, up to the RNP, that gives the highest risk
offset_nm: 0  # no lateral offsets
angle_deg: 0  # the same identical track
# Controllers intervene within 4, 10.5 or 13.5 min, with 4 pairs per flight hour. This needs
# RCP 240 and RSP 180, {_latency_status(assessment)}.
tau_model: mod2

interval_min: {{from: 0, to: {LONGEST_MIN}, step: 1}}
solve: interval_min
"""


def _nominal_speeds_kt(assessment: Assessment) -> tuple[int, int]:
    slow_kt, fast_kt = assessment.legs["speed_kt"].quantile([0.05, 0.95])
    return (
        math.floor(min(cast(float, SLOWEST.default), slow_kt)),
        math.floor(min(cast(float, FASTEST.default), fast_kt)),
    )


def _speed_limit(assessment: Assessment, widest_kt: float) -> str:
    largest_kt = assessment.largest_error_kt
    wanted_kt = max(USUAL_LIMIT_KT, largest_kt, _FEWEST_SCALES_TO_LIMIT * widest_kt)
    nominal_kt = NOMINAL_SPEED_KT
    if assessment.minimum.is_time:
        nominal_kt, _ = _nominal_speeds_kt(assessment)
    return f"""\
# The largest of {USUAL_LIMIT_KT:g} kt, {_FEWEST_SCALES_TO_LIMIT} scales and the largest speed \
error or closing speed seen ({largest_kt:.0f} kt),
# up to the half of the nominal speed that the model allows.
speed_limit_kt: {5 * min(math.ceil(wanted_kt / 5), int(nominal_kt // 10))}
"""


def _speed_law(scale_kt: float, wide: Wide) -> str:
    law = wide.law_of_pairs(scale_kt)
    # The share at each scale or above it is rounded up.
    above = np.minimum(np.ceil(1e6 * np.cumsum(list(law.values())[::-1])), 1e6)
    weights = np.diff(np.r_[0, above[:-1], 1e6])[::-1] / 1e6
    return (
        f"speed_law:\n  scales_kt: [{', '.join(f'{kt:g}' for kt in law)}]\n"
        f"  weights: [{', '.join(f'{weight:.6f}' for weight in weights)}]"
    )


def _separation_law(assessment: Assessment) -> str:
    minimum = assessment.minimum
    weights = measured_weights(assessment.pairs, minimum)
    span = f"{minimum.edges[-1]:g} {minimum.unit}"
    if weights is None:
        return f"""\
# No pair is within {span} of the minimum, so the circular's law stands alone.
separation_law: uniform"""
    return f"""\
# The circular's law beside the measured one; the shorter interval is the safe choice. The
# histogram has the pairs within {span} of the minimum, and those below it in its first
# bin. The share within each edge (above the minimum) is the upper end of its 95% interval.
separation_law:
  - uniform
  - name: measured
    edges_{minimum.unit.lower()}: [{", ".join(f"{edge:g}" for edge in minimum.edges)}]
    weights: [{", ".join(f"{weight:.6f}" for weight in weights)}]"""


def _latency_status(assessment: Assessment) -> str:
    verdicts = {criterion.verdict for criterion in assessment.latency_criteria}
    if Verdict.NOT_MET in verdicts:
        return "which are NOT MET: put your own intervention times here"
    return "which are met" if verdicts == {Verdict.MET} else "which these data do not establish"


def _comments(paragraphs: list[str], width: int = 94) -> str:
    return "\n".join(f"# {line}" for text in paragraphs for line in textwrap.wrap(text, width))
