"""The turns of an hour's flight, and the mean of a quantity over that hour."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from riskcore.errors import InputError
from riskcore.models.caution import Idle
from riskcore.models.lateral import fly_by
from riskcore.models.lateral.as_published import settings
from riskcore.models.lateral.flags import Flags, Mask
from riskcore.models.lateral.parameters import SPEED, is_set, refuse_if_set
from riskcore.models.model import Axes
from riskcore.models.parameter import Parameter, Range, Search
from riskcore.models.points import Floats, Indices, Points

_ANGLES = Range(0, 120)
BANKS = Range(1, 60)

_ANGLE = Parameter(
    "turn_angle_deg",
    "Change of track at each turn",
    "degree",
    "none",
    _ANGLES,
    ("none",),
    search=Search("low", 5, 90, 5),
)
_COUNT = Parameter(
    "turns_per_hour",
    "Number of such turns",
    "h-1",
    "none",
    Range(0, 60),
    ("none",),
    search=Search("low", 0, 12, 1),
)
_LIST = Parameter(
    "turn_angles_deg",
    "Each turn of one hour, where they differ; in place of the angle and the number",
    "degree",
    "none",
    _ANGLES,
    ("none",),
    is_list=True,
)
SCHEDULE = (_ANGLE, _COUNT, _LIST)
_OUTER_PATH = (
    Parameter(
        "outer_speed_kt",
        "Ground speed on the outer path of a turn",
        "knot",
        750.0,
        SPEED,
        search=Search("low", 250, 800, 25),
    ),
    Parameter(
        "bank_angle_deg",
        "Bank on the outer path of a turn",
        "degree",
        5.0,
        BANKS,
        search=Search("high", 2, 25, 1),
    ),
    Parameter(
        "initiation_limit_nm",
        "Farthest from its fix that a turn may begin",
        "nautical_mile",
        20.0,
        Range(0.1, 100),
        search=Search("low", 2, 30, 1),
    ),
)
_DISTANCE = Parameter(
    "turn_distance",
    "`along` integrates risk along a turn. `mean`, the reports' choice, takes it at the mean "
    "distance and understates it; `least` bounds it from above. `auto` is `along`, except that "
    "as_published has `mean`",
    default="auto",
    words=("auto", "along", "mean", "least"),
    earlier="mean",
)
SETTINGS = (*_OUTER_PATH, _DISTANCE)
REASONS = {
    "turns_fill_hour": "the turns take more than the hour; give fewer turns or a higher "
    "ground_speed_kt",
    "inner_arc_does_not_fit": "the inner path of a turn does not fit inside the outer one; give "
    "a smaller separation or a larger initiation_limit_nm, or solve over a range that ends lower "
    "(by default a turn of 60 degrees fits up to 26 NM, 70 up to 20 and 90 up to 11). Leave out a "
    "turn of only a few degrees",
    "paths_cross": "in a turn the distance is zero or less; give a larger separation or a smaller "
    "turn angle",
}


def none_flown(turn_angle_deg: Any, turns_per_hour: Any, turn_angles_deg: Any) -> bool:
    """Whether one point flies straight all hour."""
    counted = turn_angle_deg not in ("none", 0) and turns_per_hour not in ("none", 0)
    return not counted and (turn_angles_deg == "none" or not any(turn_angles_deg))


def are_flown(points: Points) -> Mask:
    counted = (points.numbers(_ANGLE.name) > 0) & (points.numbers(_COUNT.name) > 0)
    return counted | ~points.equals(_LIST.name, "none")


def _no_angle(turn_angle_deg: Any, turn_angles_deg: Any) -> bool:
    """An angle with no turns an hour still has outputs, such as where its turn would begin."""
    return none_flown(turn_angle_deg, 1, turn_angles_deg)


IDLE = (
    Idle(_COUNT.name, "without a turn angle", lambda turn_angle_deg: turn_angle_deg in ("none", 0)),
    *(Idle(parameter.name, "without turns", _no_angle) for parameter in _OUTER_PATH),
    Idle(_DISTANCE.name, "without turns", none_flown),
)


def check(axes: Axes, *only_for_turns: Parameter) -> None:
    """Refuse half a description of the turns, two descriptions, or settings for no turns."""
    angles, counts = axes[_ANGLE.name], axes[_COUNT.name]
    some_angle = any(angle not in ("none", 0) for angle in angles)
    some_count = any(count not in ("none", 0) for count in counts)
    if is_set(axes, _LIST) and (some_angle or some_count):
        raise InputError(
            "turn_angles_deg lists every turn of the hour; leave it out, or leave out "
            "turn_angle_deg and turns_per_hour"
        )
    if some_angle and "none" in counts:
        raise InputError("turn_angle_deg needs turns_per_hour; give a number, 0 for no turns")
    if some_count and "none" in angles:
        raise InputError("turns_per_hour needs turn_angle_deg; give a number, 0 for no turns")
    if "sound" not in axes["method"] and set(axes[_DISTANCE.name]) == {"along"}:
        raise InputError(f"turn_distance: {settings.REASONS['not_the_published_turns']}")
    if not (is_set(axes, _ANGLE) or is_set(axes, _LIST)):
        because = "without turns; give turn_angle_deg and turns_per_hour"
        refuse_if_set(axes, *SETTINGS, *only_for_turns, because=because)


@dataclass(frozen=True)
class Turn:
    """One kind of turn, for the `points` of a batch, at `index`, that have it."""

    index: Indices
    points: Points
    angle_deg: Floats
    per_hour: Floats
    radius_nm: Floats
    initiation_nm: Floats

    @property
    def is_integrated(self) -> Mask:
        """Whether risk is integrated along the turn, and not taken at one distance."""
        name = _DISTANCE.name
        return self.points.equals(name, "auto") | self.points.equals(name, "along")

    def take(self, at: Indices) -> "Turn":
        arrays = (self.angle_deg, self.per_hour, self.radius_nm, self.initiation_nm)
        return Turn(self.index[at], self.points.take(at), *(array[at] for array in arrays))

    def distance(self, gap_nm: Floats, inner_radius_nm: Floats) -> Floats:
        """The least distance to a path inside if asked for, else the mean; NaN if none fits."""
        paths = self.angle_deg, self.radius_nm, inner_radius_nm, gap_nm
        least = self.points.equals(_DISTANCE.name, "least")
        return np.where(least, fly_by.least_distance(*paths), fly_by.mean_distance(*paths))


def each_turn(points: Points, *, flown_only: bool = True) -> Iterator[Turn]:
    for angle_deg, per_hour in _schedule(points):
        # A smaller angle moves no path by a measurable amount, and its radius could overflow.
        index = np.flatnonzero((angle_deg > 1e-9) & ((per_hour > 0) | (not flown_only)))
        if index.size:
            turning = points.take(index)
            outer = (turning.numbers(parameter.name) for parameter in _OUTER_PATH)
            arc = fly_by.arc(angle_deg[index], *outer)
            yield Turn(index, turning, angle_deg[index], per_hour[index], *arc)


def _schedule(points: Points) -> Iterator[tuple[Floats, Floats]]:
    yield points.numbers(_ANGLE.name), points.numbers(_COUNT.name)
    column = points.columns[_LIST.name]
    lists = [value if isinstance(value, tuple) else () for value in column.values]
    for place in range(max(map(len, lists))):
        angles = np.array([angles[place] if place < len(angles) else 0.0 for angles in lists])
        yield angles[column.codes], np.ones(points.size)


def true_half_length(turn: Turn) -> Floats:
    """R A round the arc. A turn at one distance keeps the reports' Y, along the straight track."""
    round_arc_nm = turn.radius_nm * np.radians(turn.angle_deg) / 2
    return np.where(turn.is_integrated, round_arc_nm, turn.initiation_nm)


def hour_mean(
    points: Points,
    flags: Flags,
    straight: Floats,
    in_turn: Callable[[Turn, Flags], Floats],
    half_length: Callable[[Turn], Floats] = true_half_length,
) -> Floats:
    """(1 - Σ f) straight + Σ f in_turn, where a turn takes f = its length/V (eq. 6-8)."""
    turning, total = np.zeros(points.size), np.zeros(points.size)
    for turn in each_turn(points):
        share = turn.per_hour * 2 * half_length(turn) / turn.points.numbers("ground_speed_kt")
        turning[turn.index] += share
        total[turn.index] += share * in_turn(turn, flags.take(turn.index))
    flags.mark("turns_fill_hour", turning > 1 + 1e-12)
    return np.maximum(1 - turning, 0) * straight + total


def possible_distance(distance_nm: Floats, flags: Flags) -> Floats:
    """Flag distances that cannot be, and put a harmless number in their place."""
    flags.mark("inner_arc_does_not_fit", np.isnan(distance_nm))
    flags.mark("paths_cross", distance_nm <= 0)
    return np.where(distance_nm > 0, distance_nm, 10.0)
