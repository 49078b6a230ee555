"""`uncertain`: a distribution for some of a sweep's numeric parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from riskcore.errors import InputError, suggest, within
from riskcore.models.distribution import FORMS, Distribution
from riskcore.models.model import Axes, Model
from riskcore.models.parameter import Parameter, Range
from riskcore.models.values import as_number, label

SAMPLES = Parameter(
    "samples",
    "Samples of the uncertain parameters: a power of two",
    default=1024.0,
    numbers=Range(64, 65_536, whole=True),
)
SEED = Parameter("seed", "Seed of the samples", default=0.0, numbers=Range(0, 4e9, whole=True))
_EXAMPLE = "uncertain: {speed_scale_kt: {uniform: [4.5, 6.5]}}"
# A normal law always leaves a range. Less than this changes no sample that could be drawn.
_NEGLIGIBLE_SHARE = 1e-6


@dataclass(frozen=True)
class Uncertain:
    """`distributions` are independent, and in the model's order."""

    distributions: Mapping[str, Distribution]
    samples: int
    seed: int

    def definition(self) -> dict[str, Any]:
        laws = {name: {law.kind: list(law.numbers)} for name, law in self.distributions.items()}
        return {"uncertain": laws, "samples": self.samples, "seed": self.seed}

    def cautions(self, nominal: Axes) -> list[str]:
        cut_off = [
            f"The distribution of `{name}` is cut off at the parameter's range, {law.allowed}, "
            f"which leaves out {100 * law.share_outside():.2g}% of it. Give one that stays inside."
            for name, law in self.distributions.items()
            if law.share_outside() > _NEGLIGIBLE_SHARE
        ]
        apart = [
            f"The nominal `{name}`, {label(value)}, lies outside its distribution, so the samples "
            "describe another case than the nominal results. Correct one of the two."
            for name, law in self.distributions.items()
            if isinstance(value := nominal[name][0], float) and not law.reaches(value)
        ]
        return cut_off + apart


def take_uncertain(model: Model, given: dict[str, Any]) -> Uncertain | None:
    """Read `uncertain`, `samples` and `seed`, and remove them from a sweep's keys."""
    raw = given.pop("uncertain", None)
    if raw is None or raw == "":
        if stray := [setting.name for setting in (SAMPLES, SEED) if setting.name in given]:
            raise InputError(f"{stray[0]} has no effect without 'uncertain'; leave it out")
        return None
    samples, seed = (
        int(cast(float, setting.read(given.pop(setting.name, setting.default))))
        for setting in (SAMPLES, SEED)
    )
    if samples.bit_count() != 1:
        raise InputError(f"samples: give a power of two, such as {1 << samples.bit_length()}")
    with within("uncertain"):
        if not isinstance(raw, Mapping) or not raw:
            raise InputError(f"give each parameter its distribution, as in '{_EXAMPLE}'")
        if inside := [setting.name for setting in (SAMPLES, SEED) if setting.name in raw]:
            raise InputError(f"{inside[0]} goes beside 'uncertain', not under it")
        laws = {name: _read_distribution(model.parameter(str(name)), raw[name]) for name in raw}
    ordered = {p.name: laws[p.name] for p in model.parameters if p.name in laws}
    return Uncertain(ordered, samples, seed)


def _read_distribution(parameter: Parameter, raw: object) -> Distribution:
    with within(parameter.name):
        if parameter.numbers is None or parameter.is_list:
            raise InputError("only a parameter that takes one number can be uncertain")
        if not isinstance(raw, Mapping) or len(raw) != 1:
            forms = ", ".join(f"{{{kind}: [{', '.join(parts)}]}}" for kind, parts in FORMS.items())
            raise InputError(f"give one of {forms}")
        ((word, entries),) = raw.items()
        kind = str(word).lower()
        if kind not in FORMS:
            raise InputError(f"unknown distribution '{word}'; {suggest(kind, FORMS)}")
        numbers = [as_number(x) for x in entries] if isinstance(entries, list | tuple) else []
        if len(numbers) != len(FORMS[kind]) or None in numbers:
            raise InputError(f"{kind} takes the numbers [{', '.join(FORMS[kind])}]")
        law = Distribution(kind, tuple(x for x in numbers if x is not None), parameter.numbers)
        law.check()
        return law
