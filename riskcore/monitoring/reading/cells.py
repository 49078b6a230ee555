"""Positions, levels and answers in their usual spellings. What cannot be read is NaN."""

import re
import unicodedata
from math import nan

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\u200b-\u200f\u2060\ufeff\x1a]")
_DECIMAL = r"\d+(?:[.,]\d+)?"
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_SEXAGESIMAL = re.compile(
    rf"(\d+)[°: ]+({_DECIMAL})(?:['′’: ]+({_DECIMAL}))?[\"”'′ ]*", flags=re.ASCII
)
_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "t", "1", "1.0"), 1.0),
    **dict.fromkeys(("no", "n", "false", "f", "0", "0.0"), 0.0),
}
# Altitudes that differ by a few tens of feet are one level.
_LEVEL_STEP = 5


def number(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else nan


def latitude_deg(text: str) -> float:
    return _angle_deg(text, "N", "S", degree_digits=2)


def longitude_deg(text: str) -> float:
    return _angle_deg(text, "E", "W", degree_digits=3)


def _angle_deg(text: str, positive: str, negative: str, degree_digits: int) -> float:
    """-52.5, 52.5S, S 52°30' or, as in a flight plan, 5230S."""
    text = text.upper()
    if not text or _NUMBER.fullmatch(text):
        return number(text)
    body, sign = text, 1
    if text[0] in (positive, negative, "+", "-"):
        body, sign = text[1:], -1 if text[0] in (negative, "-") else 1
    elif text[-1] in (positive, negative):
        body, sign = text[:-1], -1 if text[-1] == negative else 1
    body = body.strip("° ")
    packed = rf"(\d{{{degree_digits}}})(\d\d(?:[.,]\d+)?)(\d\d(?:[.,]\d+)?)?"
    if parts := _SEXAGESIMAL.fullmatch(body) or re.fullmatch(packed, body):
        degrees, minutes, seconds = map(number, parts.groups("0"))
        return sign * (degrees + minutes / 60 + seconds / 3600) if minutes < 60 > seconds else nan
    return sign * number(body) if body[:1].isdigit() else nan


def flight_level(text: str) -> float:
    """350, FL350, F350 or 35,000 ft."""
    height = _height(re.sub(r"^FL?[ -]*| *(FT|FEET|FL)$", "", text.upper()))
    return _nearest_level(height / 100 if height >= 1000 else height)


def level_of_feet(text: str) -> float:
    if "FL" in text.upper():
        return flight_level(text)
    return _nearest_level(_height(re.sub(r" *(FT|FEET)$", "", text.upper())) / 100)


def level_of_metres(text: str) -> float:
    return _nearest_level(_height(re.sub(r" *M$", "", text.upper())) / 30.48)


def _height(text: str) -> float:
    thousands = re.fullmatch(r"\d\d?[,. ]\d{3}", text)
    return number(re.sub(r"\D", "", text) if thousands else text)


def _nearest_level(level: float) -> float:
    return _LEVEL_STEP * round(level / _LEVEL_STEP) if 0 < level <= 700 else nan


def answer(text: str) -> float:
    """1 for yes and 0 for no."""
    return _ANSWERS.get(text.lower().rstrip("."), nan)


def clean(text: str) -> str:
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text).replace("º", "°"))
        text = re.sub("[\u2010-\u2013\u2212]", "-", text)
    # Spreadsheets keep a cell as text with a leading apostrophe.
    return text.strip().removeprefix("'")
