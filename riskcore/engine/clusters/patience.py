"""How long a run waits for things. The environment can say otherwise, as in RISKCORE_SILENCE_S."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields

from riskcore.errors import InputError, RunError


@dataclass(frozen=True)
class Patience:
    connect_s: float = 10.0
    # A scheduler that takes in someone's large graph can be deaf for a minute or two.
    silence_s: float = 300.0
    no_worker_s: float = 120.0
    slurm_poll_s: float = 10.0

    @classmethod
    def from_environment(cls) -> "Patience":
        given = {}
        for field in fields(cls):
            variable = f"RISKCORE_{field.name.upper()}"
            if text := os.environ.get(variable, "").strip():
                given[field.name] = _seconds(variable, text)
        return cls(**given)


@dataclass
class Countdown:
    """A wait that is first announced and then given up.

    It adds up ticks rather than read the clock, so that a laptop's sleep does not count.
    """

    announce: Callable[[], None]
    announce_after_s: float
    failure: RunError
    fail_after_s: float
    waited_s: float = 0.0

    def tick(self, seconds: float, waiting: bool) -> None:
        before, self.waited_s = self.waited_s, self.waited_s + seconds if waiting else 0.0
        if before <= self.announce_after_s < self.waited_s:
            with suppress(OSError):  # a closed terminal must not end the count
                self.announce()
        if self.waited_s > self.fail_after_s:
            raise self.failure


def _seconds(variable: str, text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 1e6:
        raise InputError(f"{variable} is '{text}'; give a number of seconds, up to 1000000")
    return seconds
