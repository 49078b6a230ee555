"""A study file that reruns the longitudinal model on an airspace's own figures."""

import math
import textwrap

from riskcore import __version__
from riskcore.models.values import label
from riskcore.monitoring.analysis.assessment import NOMINAL_SPEED_KT, USUAL_LIMIT_KT, Assessment
from riskcore.monitoring.analysis.cautions import cautions
from riskcore.monitoring.analysis.criteria import Verdict
from riskcore.monitoring.analysis.separations import EDGES_NM, SPAN_NM, measured_weights
from riskcore.monitoring.reading.findings import printable

# A wide law needs a wider cut-off, or the cut-off would take away the tail that was fitted.
_FEWEST_SCALES_TO_LIMIT = 10
_LARGEST_LIMIT_KT = NOMINAL_SPEED_KT / 2  # the model refuses more


def study_text(assessment: Assessment, rnp_nm: float) -> str | None:
    """None where the data give no scale that the model can use."""
    near, scale_kt = assessment.profile.near, assessment.study_scale_kt
    if near is None or scale_kt is None:
        return None
    largest_kt = assessment.largest_error_kt
    wanted_kt = max(USUAL_LIMIT_KT, largest_kt, _FEWEST_SCALES_TO_LIMIT * scale_kt)
    limit_kt = 5 * math.ceil(min(wanted_kt, _LARGEST_LIMIT_KT) / 5)
    source = printable(assessment.findings[0].path.name)
    opening = [
        f"The longest reporting interval that meets the target on one track, from "
        f"{len(assessment.pairs):,} pairs in {source} (riskcore {__version__}).",
        *(
            f"Not met: {criterion.quantity}, {criterion.requirement}."
            for criterion in assessment.criteria
            if criterion.verdict is Verdict.NOT_MET
        ),
        *(f"Caution: {text}" for text in cautions(assessment)),
    ]
    return f"""\
# Written by riskcore monitor.
{_comments(opening)}
title: Local reporting interval
tls: 5e-9  # fatal accidents per flight hour
sweeps:
  local:
    model: longitudinal
    separation_nm: {label(assessment.minimum_nm)}

    # Measured. Near the minimum the scale is {near.scale_kt:.2f} kt; this is the upper end of its
    # 95% confidence interval. The model gives every pair this scale.
    speed_scale_kt: {label(scale_kt)}
    # The largest of {USUAL_LIMIT_KT:g} kt, {_FEWEST_SCALES_TO_LIMIT} scales and the largest \
speed error or closing speed seen ({largest_kt:.0f} kt),
    # up to the {_LARGEST_LIMIT_KT:g} kt that the model allows.
    speed_limit_kt: {limit_kt}
{_separation_law(assessment)}

    # Assumed, not measured: check each against your airspace.
    rnp_nm: {label(rnp_nm)}  # the approved accuracy, set by --rnp-nm
    onp: worst  # the observed accuracy, up to the RNP, that gives the highest risk
    offset_nm: 0  # no lateral offsets
    angle_deg: 0  # the same identical track
    # Controllers intervene within 4, 10.5 or 13.5 min, with 4 pairs per flight hour. This needs
    # RCP 240 and RSP 180, {_latency_status(assessment)}.
    tau_model: mod2

    interval_min: {{from: 0, to: 60, step: 1}}
    solve: interval_min
"""


def _separation_law(assessment: Assessment) -> str:
    weights = measured_weights(assessment.pairs, assessment.minimum_nm)
    if weights is None:
        return f"""\
    # No pair is within {SPAN_NM:g} NM of the minimum, so the circular's law stands alone.
    separation_law: uniform"""
    return f"""\
    # The circular's law beside the measured one; the shorter interval is the safe choice. The
    # histogram has the pairs within {SPAN_NM:g} NM of the minimum, and those below it in its first
    # bin. The share within each edge (NM above the minimum) is the upper end of its 95% interval.
    separation_law:
      - uniform
      - name: measured
        edges_nm: [{", ".join(f"{edge:g}" for edge in EDGES_NM)}]
        weights: [{", ".join(f"{weight:.6f}" for weight in weights)}]"""


def _latency_status(assessment: Assessment) -> str:
    verdicts = {criterion.verdict for criterion in assessment.latency_criteria}
    if Verdict.NOT_MET in verdicts:
        return "which are NOT MET: put your own intervention times here"
    return "which are met" if verdicts == {Verdict.MET} else "which these data do not establish"


def _comments(paragraphs: list[str]) -> str:
    return "\n".join(f"# {line}" for text in paragraphs for line in textwrap.wrap(text, 98))
