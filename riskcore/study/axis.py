"""What a study gives for one parameter: a fixed value, a list or a range."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal

from pydantic import Field

from riskcore.errors import InputError, within
from riskcore.models.parameter import Parameter
from riskcore.models.values import Number, Record, Value, as_word, identity, label

MAX_AXIS_VALUES = 100_000


class Steps(Record):
    """Evenly spaced numbers. The end is included when a step lands on it."""

    start: Number = Field(alias="from")
    to: Number
    step: Number = Field(gt=0)

    def numbers(self) -> list[float]:
        # Decimal arithmetic, so that the third step of 0.1 is the 0.3 that a user selects.
        start, end, step = (Decimal(repr(x)) for x in (self.start, self.to, self.step))
        if end < start:
            raise InputError("the range is empty; 'to' must not be below 'from'")
        count = int((end - start) / step) + 1
        _check_length(count)
        return [float(start + i * step) for i in range(count)]


def is_axis(parameter: Parameter, raw: object) -> bool:
    if isinstance(raw, list) and parameter.is_list:
        return any(isinstance(x, list | tuple) or as_word(x) in parameter.words for x in raw)
    return isinstance(raw, list) or _is_range(parameter, raw)


def read_axis(parameter: Parameter, raw: object) -> tuple[Value, ...]:
    """The values of a list, a range, or a list with ranges in it. Numbers come out sorted."""
    items: list[object] = []
    with within(parameter.name):
        for item in raw if isinstance(raw, list) else [raw]:
            if parameter.is_list and _is_range(parameter, item):
                raise InputError(
                    "a range is ambiguous here. Write [1, 2] for one list, "
                    "or [[1], [2]] for an axis of lists"
                )
            items += Steps.read(item).numbers() if _is_range(parameter, item) else [item]
            _check_length(len(items))
        if not items:
            raise InputError("the axis is empty; give at least one value")
    values = [parameter.read(item) for item in items]
    for spell in (identity, label):
        text, count = Counter(map(spell, values)).most_common(1)[0]
        if count > 1:
            raise InputError(f"{parameter.name}: {text[:80]} is on the axis twice; keep one")
    numbers = [value for value in values if isinstance(value, float)]
    # CF requires a numeric coordinate to be monotonic.
    return tuple(sorted(numbers) if len(numbers) == len(values) else values)


def default_steps(parameter: Parameter) -> dict[str, float]:
    """The range that is searched when the parameter to solve for is left out."""
    assert parameter.search is not None
    return {
        "from": parameter.search.low,
        "to": parameter.search.high,
        "step": parameter.search.step,
    }


def _is_range(parameter: Parameter, raw: object) -> bool:
    return isinstance(raw, Mapping) and (
        not parameter.structures or not {"from", "to", "step"}.isdisjoint(raw)
    )


def _check_length(count: int) -> None:
    if count > MAX_AXIS_VALUES:
        raise InputError(
            f"the axis has too many values: the limit is {MAX_AXIS_VALUES:,}. Use a larger step"
        )
