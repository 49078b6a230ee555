"""When a lateral result deserves doubt, and what to do about it."""

from typing import Any

import numpy as np

from riskcore.models.caution import Caution
from riskcore.models.lateral import fly_by
from riskcore.models.lateral.turns import none_flown


def _sound_turns(
    method: str, turn_angle_deg: Any, turns_per_hour: Any, turn_angles_deg: Any
) -> bool:
    return method == "sound" and not none_flown(turn_angle_deg, turns_per_hour, turn_angles_deg)


def _turns_at_mean_distance(
    turn_distance: str, method: str, turn_angle_deg: Any, turns_per_hour: Any, turn_angles_deg: Any
) -> bool:
    schedule = turn_angle_deg, turns_per_hour, turn_angles_deg
    return turn_distance == "mean" and _sound_turns(method, *schedule)


def _one_tightened_angle(
    method: str,
    turn_angle_deg: Any,
    turns_per_hour: Any,
    outer_speed_kt: Any,
    bank_angle_deg: Any,
    initiation_limit_nm: Any,
) -> bool:
    """One angle may be meant to stand for all that are smaller; a list names each turn."""
    if not _sound_turns(method, turn_angle_deg, turns_per_hour, "none"):
        return False
    _, begins_nm = fly_by.arc(turn_angle_deg, outer_speed_kt, bank_angle_deg, initiation_limit_nm)
    return bool(begins_nm == initiation_limit_nm)


def _leg_cut_short(
    method: str, radar: str, changeover_nm: float, radar_changeover_limit_nm: Any
) -> bool:
    limit_nm = np.inf if radar_changeover_limit_nm == "auto" else radar_changeover_limit_nm
    return method == "sound" and radar == "yes" and changeover_nm > limit_nm


AS_PUBLISHED = Caution(
    "`method: as_published` keeps the reports' simplifications and slips, most of which "
    "understate the risk. It is for audit: use `method: sound` for a safety case.",
    when=lambda method: method == "as_published",
)
GPS = Caution(
    "The `gps` law is a fitted normal law with no tail for blunders. Give `navigation` a law of "
    "your own, with `tail_weight` and `tail_scale_nm`.",
    when=lambda method, navigation: method == "sound" and navigation == "gps",
)
NORMAL_BESIDE_AIRSPACE = Caution(
    "The error here is a normal law with no tail for blunders, which can understate the risk. "
    "95% within 1 NM needs 3.3 NM, where the reports' RNP 1 laws, as well contained, need 4.1 "
    "with radar and 4.6 without. Compare `route_containment` with `distance_nm`.",
    when=lambda method: method == "sound",
)


def _of_turns(effect_at_70_degrees: str) -> tuple[Caution, ...]:
    return (
        Caution(
            "Turns are the reports' worst-case arcs, with every outer aircraft on the DO-236 "
            f"boundary, and no forecast of real traffic. At 70°, {effect_at_70_degrees} if turns "
            "begin at most 14 NM out. Lower `initiation_limit_nm` if measured turns allow it.",
            when=_sound_turns,
        ),
        Caution(
            "`turn_distance: mean` misses nearly all of a sharp turn's risk. Leave it out to "
            "integrate along the turn.",
            when=_turns_at_mean_distance,
        ),
        Caution(
            "`initiation_limit_nm` tightens a sharp turn, so a smaller angle can be worse. Compute "
            "every angle that is flown.",
            when=_one_tightened_angle,
        ),
    )


TURNS_ON_ROUTES = _of_turns(
    "between opposite RNP 2 routes 8 NM apart under radar, the risk in a turn is about 180,000 "
    "times that at its mean distance, but about 19 times"
)
TURNS_AT_A_CORNER = _of_turns("one turn an hour needs 7.4 NM from airspace, but 5.9 NM")
VOR_LEG = (
    Caution(
        "Samples every `sample_step_nm` miss the worst end of the VOR leg, and understate the "
        "risk. Leave it out to integrate over the leg.",
        when=lambda method, sample_step_nm: method == "sound" and sample_step_nm != "auto",
    ),
    Caution(
        "`radar_changeover_limit_nm` drops the far end of the VOR leg, where its error is "
        "largest. Leave it out to count the whole leg.",
        when=_leg_cut_short,
    ),
    Caution(
        "`vor_error: normal` was fitted to the FAA's tables, and has far lighter tails than the "
        "law that their text states. Leave it out to use that law.",
        when=lambda method, vor_error: method == "sound" and vor_error == "normal",
    ),
)
