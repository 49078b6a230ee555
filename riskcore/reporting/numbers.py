"""Numbers as they are printed. No rounding makes a result look safer than the target allows."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from riskcore.models.parameter import Parameter
from riskcore.models.values import label

# The publications give these to a tenth. Any other limit has three significant digits.
MINIMA = (
    "separation_nm",
    "separation_min",
    "interval_min",
    "spacing_nm",
    "route_width_nm",
    "distance_nm",
)
_LIMIT_DIGITS = 3
_EXACT_DIGITS = 17
_TYPED_DIGITS, _SENSIBLE_DIGITS = 7, 4


def limit_text(
    limit: float, parameter: Parameter, down: bool, bound: float, more_places: int = 0
) -> str:
    """Rounded down or up, but never past `bound`, beyond which nothing is known to be safe."""
    # From the shortest decimal form: the float nearest to 10.2 lies below 10.2.
    exact = Decimal(repr(limit))
    if parameter.name in MINIMA:
        places = 1 + more_places
    elif not limit or (parameter.numbers and parameter.numbers.whole):
        places = 0
    else:  # the solver resolves a thousandth
        places = min(max(_LIMIT_DIGITS - 1 - exact.adjusted() + more_places, 0), 3)
    rounded = exact.quantize(Decimal(1).scaleb(-places), ROUND_FLOOR if down else ROUND_CEILING)
    is_within = float(rounded) >= bound if down else float(rounded) <= bound
    return str(rounded) if is_within else label(limit)


def window_text(low: float, high: float, parameter: Parameter) -> str:
    """Both ends are rounded inwards."""
    start = limit_text(low, parameter, down=False, bound=high)
    return f"{start} to {limit_text(high, parameter, down=True, bound=float(start))}"


def risk_text(risk: float, tls: float, digits: int) -> str:
    """With as many more digits as it takes to stay on the same side of the TLS."""
    texts = (scientific(risk, count) for count in range(digits, _EXACT_DIGITS + 1))
    return next(text for text in texts if (float(text) > tls) == (risk > tls))


def number_text(number: float, digits: int) -> str:
    return (
        f"{number:.{digits}g}" if 0.01 <= abs(number) < 10**digits else scientific(number, digits)
    )


def scientific(number: float, digits: int) -> str:
    mantissa, _, exponent = f"{number:.{digits - 1}e}".partition("e")
    return f"{mantissa}e{int(exponent)}" if number and exponent else f"{number:g}"


def exact_text(number: float) -> str:
    """The shortest form that reads back as `number`."""
    return label(number).replace("e-0", "e-")


def sensible_text(number: float) -> str:
    """An input as it was typed. One that was evidently calculated is cut short, and marked."""
    if float(f"{number:.{_TYPED_DIGITS}g}") == number:
        return exact_text(number)
    return "≈" + exact_text(float(f"{number:.{_SENSIBLE_DIGITS}g}"))
