"""Numbers as they are printed. No rounding makes a result look safer than the target allows."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from riskcore.models.values import label

_LIMIT_STEP = Decimal("0.1")
_EXACT_DIGITS = 17


def limit_text(limit: float, safe_end: float, low_is_safe: bool) -> str:
    """To 0.1, towards the safe end of the searched range and never past it."""
    # From the shortest decimal form: the float nearest to 10.2 lies below 10.2.
    rounding = ROUND_FLOOR if low_is_safe else ROUND_CEILING
    rounded = Decimal(repr(limit)).quantize(_LIMIT_STEP, rounding)
    searched = float(rounded) >= safe_end if low_is_safe else float(rounded) <= safe_end
    return str(rounded) if searched else label(limit)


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
