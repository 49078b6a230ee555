"""One definition per parameter: it validates values and feeds the schema and the reference."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from riskcore.errors import InputError, suggest
from riskcore.models.values import Structure, Value, as_number, as_word, label


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`, without `low` itself if `above` is set."""

    low: float
    high: float
    above: bool = False
    whole: bool = False

    def __contains__(self, number: float) -> bool:
        inside = self.low < number <= self.high or (number == self.low and not self.above)
        return inside and (not self.whole or number.is_integer())

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.above:
            return f"{kind} above {self.low:g} up to {self.high:.7g}"
        return f"{kind} from {self.low:g} to {self.high:.7g}"


@dataclass(frozen=True)
class Search:
    """Marks a parameter that can be solved for, with the grid to use where a user gives none."""

    safe_end: Literal["low", "high"]
    low: float
    high: float
    step: float


@dataclass(frozen=True)
class Parameter:
    """A model's input: a number, one of some words, a list of numbers or a structure.

    `default` is None for a required parameter. `unit` is spelt as UDUNITS knows it. With
    `is_list`, one value is a list of `numbers`, and an axis is a list of such lists.

    A parameter that is added after a release gives as `earlier` the value that reproduces the files
    which do not record it. That value never changes, even if the default does.
    """

    name: str
    meaning: str
    unit: str = "1"
    default: Value | None = None
    numbers: Range | None = None
    words: tuple[str, ...] = ()
    structures: tuple[type[Structure], ...] = ()
    is_list: bool = False
    search: Search | None = None
    earlier: Value | None = None

    @property
    def sign_from_safe_end(self) -> int:
        """1 if values rise from the safe end, -1 if they fall. For one that can be solved for."""
        assert self.search is not None
        return 1 if self.search.safe_end == "low" else -1

    @property
    def allowed(self) -> str:
        """What a value may be, in words."""
        forms = []
        if self.numbers:
            forms.append(f"a list, each {self.numbers}" if self.is_list else str(self.numbers))
        forms += self.words
        for structure in self.structures:
            forms.append("{" + ", ".join(k for k in structure.model_fields if k != "name") + "}")
        return " or ".join(filter(None, [", ".join(forms[:-1]), forms[-1]]))

    def read(self, raw: object) -> Value:
        """One value in canonical form, or an InputError that names the parameter and the remedy."""
        try:
            return self._read(raw)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def _read(self, raw: object) -> Value:
        if isinstance(raw, self.structures):
            return raw
        if isinstance(raw, Mapping) and self.structures:
            nearest = max(self.structures, key=lambda kind: len(set(raw) & set(kind.model_fields)))
            structure = nearest.read(dict(raw))
            if (structure.name or "").strip().lower() in map(str.lower, self.words):
                raise InputError(f"the name '{structure.name}' is built in; choose another")
            return structure
        word = as_word(raw)
        for known in self.words:
            if word == known.lower():
                return known
        if not self.is_list:
            return self._read_number(raw)
        parts = (raw.split() or raw) if isinstance(raw, str) else raw
        return tuple(map(self._read_number, parts if isinstance(parts, list | tuple) else [parts]))

    def _read_number(self, raw: object) -> float:
        try:
            number = as_number(raw)
        except InputError as error:
            raise InputError(f"{error}; give {self.allowed}") from None
        if number is None:
            hint = suggest(raw, self.words) if isinstance(raw, str) else ""
            hint = f" ({hint})" if hint.endswith("?") else ""
            raise InputError(f"{str(raw)[:60]!r} is not allowed{hint}; give {self.allowed}")
        if self.numbers is None or number not in self.numbers:
            raise InputError(f"{label(number)} is out of range; give {self.allowed}")
        return number
