"""Parameters that several lateral models have, and the check that none is set in vain."""

from riskcore.errors import NoEffectError
from riskcore.models.model import Axes
from riskcore.models.parameter import Parameter, Range, Search

DISTANCE = Range(0, 200, above=True)
SPEED = Range(1, 2000)
RNP = Range(1, 2, whole=True)
RNP_SEARCH = Search("low", 1, 2, 1)
GROUND_SPEED_SEARCH = Search("low", 100, 700, 25)

METHOD = Parameter(
    "method",
    "`sound` is for a safety case; `as_published` adds the rules that reproduce the FAA's tables",
    default="sound",
    words=("sound", "as_published"),
)
RADAR = Parameter(
    "radar",
    "Whether radar watches the routes, which narrows the built-in error laws",
    default="no",
    words=("yes", "no"),
)
GROUND_SPEED = Parameter(
    "ground_speed_kt", "Ground speed", "knot", 500.0, SPEED, search=GROUND_SPEED_SEARCH
)
INDEPENDENCE_LENGTH = Parameter(
    "independence_length_nm",
    "Distance flown between independent cross-track errors",
    "nautical_mile",
    5.0,
    Range(0.1, 1000),
    search=Search("high", 1, 50, 1),
)


def separation(meaning: str, search_from_nm: float = 20) -> Parameter:
    """Turns of 70 degrees, the sharpest in the reports, still nest at 20 NM."""
    search = Search("high", 1, search_from_nm, 0.5)
    return Parameter("separation_nm", meaning, "nautical_mile", numbers=DISTANCE, search=search)


def is_set(axes: Axes, parameter: Parameter) -> bool:
    """An earlier default does not count, since the files of its time all record it."""
    unset = (parameter.default, parameter.earlier)
    return any(value not in unset for value in axes[parameter.name])


def refuse_if_set(axes: Axes, *parameters: Parameter, because: str) -> None:
    """Refuse parameters that would have no effect on any point."""
    for parameter in parameters:
        if is_set(axes, parameter):
            raise NoEffectError(f"{parameter.name} has no effect {because}, or leave it out")
