"""The errors that reach users as a message and an exit code, never as a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A study, a parameter or a data file cannot be used. The message gives the remedy."""


class NoEffectError(InputError):
    """A parameter is set, but has no effect on any point."""


class RunError(RuntimeError):
    """Good input could not be run: a cluster, a disk or a task failed."""


class CautionWarning(UserWarning):
    """A result deserves doubt, and is a bare number or array that cannot say so itself."""


@contextmanager
def within(place: object) -> Iterator[None]:
    """Say where an InputError raised inside the block was found."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def suggest(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    word = word.lower()
    nearest = [name for name in names if name.startswith(word + "_")]
    nearest += get_close_matches(word, names, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(names)}"
