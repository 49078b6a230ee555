"""The parameters and outputs that the models of the circular have in common."""

from riskcore.errors import InputError
from riskcore.models.circular343.laws.intervention import MODELS, Gamma, Times
from riskcore.models.circular343.laws.navigation import LADDER_NM
from riskcore.models.circular343.laws.separation import Histogram
from riskcore.models.circular343.laws.speed_mixture import SCALES_KT, Mixture
from riskcore.models.model import Axes, Output
from riskcore.models.parameter import Parameter, Range, Search

NM = "nautical_mile"
_ACCURACY_NM = Range(0.01, 20)

SEPARATION = Parameter(
    "separation_nm",
    "Separation minimum",
    NM,
    numbers=Range(1, 500),
    search=Search("high", 5, 100, 5),
)
RNP = Parameter(
    "rnp_nm",
    "Approved 95% navigation accuracy",
    NM,
    numbers=_ACCURACY_NM,
    search=Search("low", 0.05, 10, 0.05),
)
SPEED_LAW = Parameter(
    "speed_law",
    "Law of the speed error: one Laplace scale, the mixture of eq. 17, or your own mixture",
    default="laplace",
    words=("laplace", "eq17"),
    structures=(Mixture,),
    earlier="laplace",
)
SPEED_SCALE = Parameter(
    "speed_scale_kt",
    "Laplace scale of each aircraft's speed error: 2.5 with Mach assigned, else 5.5. "
    "Required unless `speed_law` is a mixture",
    "knot",
    "none",
    SCALES_KT,
    ("none",),
    search=Search("low", 0.5, 20, 0.5),
)
SPEED_LIMIT = Parameter(
    "speed_limit_kt",
    "Largest speed error: 50 with Mach assigned, else 75",
    "knot",
    numbers=Range(1, 300),
    search=Search("low", 5, 150, 5),
)
OFFSET = Parameter(
    "offset_nm",
    "Assigned lateral offset, or the random mix of eq. 41",
    NM,
    0.0,
    Range(0, 20),
    ("random",),
    search=Search("high", 0, 5, 0.25),
)
TAU_MODEL = Parameter(
    "tau_model",
    "Controller intervention time: one of the circular's models, listed times or a gamma law",
    default="mod2",
    words=tuple(MODELS),
    structures=(Times, Gamma),
)
INTERVAL = Parameter(
    "interval_min",
    "Interval between position reports",
    "minute",
    numbers=Range(0, 120),
    search=Search("low", 0, 30, 1),
)
ONP = Parameter(
    "onp",
    "Observed 95% navigation accuracy: the worst up to the RNP, the RNP, or a number",
    NM,
    "worst",
    _ACCURACY_NM,
    ("worst", "rnp"),
)
ONP_LADDER = Parameter(
    "onp_ladder_nm",
    "Accuracies that `onp: worst` tries below the RNP",
    NM,
    LADDER_NM,
    _ACCURACY_NM,
    is_list=True,
)
PAIRS = Parameter(
    "pairs_per_hour",
    "Pairs per flight hour: a number, one per report, or the intervention model's own",
    "h-1",
    "model",
    Range(0, 1000, above=True),
    ("model", "1/T"),
    search=Search("low", 1, 100, 1),
)
SPEED = Parameter("speed_kt", "Nominal speed of both aircraft", "knot", 480.0, Range(100, 1200))
OVERTAKE_SPEED = Parameter(
    "overtake_speed_kt",
    "What the follower adds to the nominal speed; negative if it is the slower",
    "knot",
    0.0,
    Range(-200, 200),
    search=Search("low", 0, 100, 5),
    earlier=0.0,
)
SPEED_BIN = Parameter(
    "speed_bin_kt",
    "Width of the bins of a discretised speed error; 5 comes closest to the printed tables",
    "knot",
    "none",
    Range(1, 25),
    ("none",),
)
SEPARATION_LAW = Parameter(
    "separation_law",
    "Initial separation: uniform over the span, or a histogram in NM above the minimum",
    default="uniform",
    words=("uniform",),
    structures=(Histogram,),
)
SEPARATION_SPAN = Parameter(
    "separation_span_nm",
    "Width of the uniform law of initial separation",
    NM,
    250.0,
    Range(1, 5000),
    search=Search("high", 25, 500, 25),
)
AIRCRAFT_LENGTH = Parameter(
    "aircraft_length_nm",
    "Larger of length and wingspan",
    NM,
    0.038153,
    Range(0.001, 0.1),
    search=Search("low", 0.01, 0.1, 0.01),
)
AIRCRAFT_HEIGHT = Parameter("aircraft_height_nm", "Aircraft height", NM, 0.0104, Range(0.001, 0.1))
VERTICAL_SPEED = Parameter(
    "vertical_speed_kt",
    "Mean relative vertical speed in level flight",
    "knot",
    1.5,
    Range(0, 50),
    search=Search("low", 0, 50, 5),
)
VERTICAL_OVERLAP = Parameter(
    "vertical_overlap",
    "Probability of vertical overlap at the same level",
    default=0.55,
    numbers=Range(0, 1, above=True),
    search=Search("low", 0.1, 1, 0.1),
)

OUTPUTS = (
    Output("risk", "Fatal accidents per flight hour", "h-1"),
    Output("governing_onp_nm", "Observed navigation accuracy that gives the risk", NM),
)


def numbers_on(axes: Axes, name: str) -> list[float]:
    """The values of an axis that are numbers."""
    return [value for value in axes[name] if isinstance(value, float)]


def check_speed_scale(axes: Axes) -> None:
    """Refuse the law of one scale without that scale."""
    if "laplace" in axes["speed_law"] and "none" in axes["speed_scale_kt"]:
        raise InputError(
            f"'speed_scale_kt' is missing; give {SCALES_KT} (2.5 with Mach assigned, else 5.5), "
            "or a mixture as speed_law"
        )


def check_speed_limit(axes: Axes, speed_name: str = "speed_kt") -> None:
    """Refuse a speed error that could all but stop an aircraft."""
    limit, speed = max(numbers_on(axes, "speed_limit_kt")), min(numbers_on(axes, speed_name))
    overtake = min(numbers_on(axes, "overtake_speed_kt")) if "overtake_speed_kt" in axes else 0
    if limit > (speed + min(overtake, 0)) / 2:
        slower = f" with overtake_speed_kt {overtake:g}" if overtake < 0 else ""
        raise InputError(
            f"speed_limit_kt {limit:g} is more than half of {speed_name} {speed:g}{slower}; "
            "lower the limit or raise the speed"
        )


def check_speed_bin(axes: Axes) -> None:
    """Refuse bins so wide that they leave no speed error at all."""
    limit = min(numbers_on(axes, "speed_limit_kt"))
    size = max(numbers_on(axes, "speed_bin_kt"), default=0)
    if size > limit:
        raise InputError(
            f"speed_bin_kt {size:g} is above speed_limit_kt {limit:g}, which leaves no speed "
            "error; give a smaller bin, or none"
        )
