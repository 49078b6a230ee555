"""How a model declares that a result deserves doubt, or that a parameter has no effect.

A condition is a function whose arguments are named after the parameters that it reads:

    Caution("... Try `intersection: averaged`.", when=lambda angle_deg: angle_deg != 0)
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

Condition: TypeAlias = Callable[..., bool]


@dataclass(frozen=True)
class Caution:
    """`text` gives the doubt and what to do about it.

    With `banded`, it is raised only by a table that shows the worst of several values of that axis.
    """

    text: str
    when: Condition
    banded: str | None = None


@dataclass(frozen=True)
class Idle:
    """The parameter `name` has no effect where `when` holds.

    `where` completes "It has no effect ...". Setting it in vain raises a caution, and lists of
    assumptions leave it out.
    """

    name: str
    where: str
    when: Condition
