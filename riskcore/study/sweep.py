"""One sweep: a model and a full factorial grid of its parameters."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from riskcore.errors import InputError, within
from riskcore.models import doubts
from riskcore.models.evaluation import with_defaults
from riskcore.models.model import Axes, Model
from riskcore.models.parameter import Parameter, Range
from riskcore.models.points import settings_by_name
from riskcore.models.registry import get_model
from riskcore.models.values import Value, label, plain
from riskcore.study.axis import default_steps, is_axis, read_axis
from riskcore.study.cases import CASE, check_each_case, read_cases
from riskcore.study.uncertain import Uncertain, take_uncertain
from riskcore.study.usual_range import accepted_part, from_safe_end, widest_safe_end

DEFAULT_TLS = 5e-9
MAX_POINTS = 100_000_000
TLS = Parameter(
    "tls",
    "Target level of safety, per flight hour",
    unit="h-1",
    default=DEFAULT_TLS,
    numbers=Range(0, 1, above=True),
)
_OTHER_KEYS = ("solve", "tls", "table", "cases", "uncertain", "samples", "seed")


@dataclass(frozen=True)
class Sweep:
    """`values` holds the parameters in the model's order; those in `dims` are axes.

    The axis `case` stands in for the parameters that the cases set. `targets` holds each TLS.
    `widen_to` is how far the solver may move the safe end of a range that the user left out.
    """

    name: str
    model: Model
    values: Mapping[str, tuple[Value, ...]]
    dims: tuple[str, ...]
    solve: str | None
    targets: tuple[float, ...]
    tls_is_axis: bool = False
    widen_to: float | None = None
    uncertain: Uncertain | None = None

    @property
    def size(self) -> int:
        return math.prod(map(len, self.values.values()))

    @property
    def tls(self) -> float:
        """The strictest target."""
        return min(self.targets)

    @property
    def limit_dims(self) -> tuple[str, ...]:
        """The axes of what depends on the TLS: limits and their uncertainty."""
        dims = tuple(name for name in self.dims if name != self.solve)
        return (*dims, TLS.name) if self.tls_is_axis else dims

    @property
    def case_settings(self) -> dict[str, tuple[Value, ...]]:
        """Each parameter that the cases set, with its value in each case."""
        return settings_by_name(self.values[CASE.name]) if CASE.name in self.values else {}

    @property
    def model_axes(self) -> Axes:
        """Each parameter of the model with all the values that it takes."""
        moved = {name: tuple(dict.fromkeys(values)) for name, values in self.case_settings.items()}
        return {p.name: moved.get(p.name) or self.values[p.name] for p in self.model.parameters}

    @property
    def searched(self) -> tuple[float, float]:
        """The safe end and the far end of the widest range in which a limit is sought."""
        safe, *_, far = from_safe_end(self.model, self.values, str(self.solve))
        return (safe if self.widen_to is None else self.widen_to), far

    def parameter(self, name: str) -> Parameter:
        """A parameter of the model, `case` or `tls`."""
        return {CASE.name: CASE, TLS.name: TLS}.get(name) or self.model.parameter(name)

    def axis(self, name: str) -> tuple[Value, ...]:
        return self.targets if name == TLS.name else self.values[name]

    def labels(self, name: str) -> list[str]:
        return [label(value) for value in self.axis(name)]

    def cautions(
        self, positions: Mapping[str, Iterable[int]] | None = None, banded: Collection[str] = ()
    ) -> list[str]:
        """What is to be said beside the results, or beside those at some `positions` by axis.

        `banded` names the axes over which a table shows the worst of several values.
        """
        part = dict(self.values)
        for name in part.keys() & (positions or {}):
            part[name] = tuple(part[name][i] for i in (positions or {})[name])
        if CASE.name in banded:
            banded = [*banded, *(n for n, v in self.case_settings.items() if len(set(v)) > 1)]
        raised = doubts.raised_cautions(self.model, part, banded)
        return list(dict.fromkeys([*raised, *self._in_vain()]))

    def caution_regions(self) -> list[doubts.Region]:
        """Where each of `cautions()` holds."""
        regions = doubts.regions(self.model, self.values, self.dims)
        return [*regions, *(doubts.Region(text, (), np.array(True)) for text in self._in_vain())]

    def _in_vain(self) -> list[str]:
        return self._in_samples_too(lambda axes: doubts.set_in_vain(self.model, axes, self.solve))

    def _in_samples_too(self, find: Callable[[Axes], list[str]]) -> list[str]:
        """A parameter that has no effect at the nominal values may have one on the samples."""
        nominal = find(self.values)
        sampled = find(self.with_extreme_samples()) if self.uncertain else nominal
        return [found for found in nominal if found in sampled]

    def uncertainty_cautions(self) -> list[str]:
        """What is to be said beside the uncertainty, and is not said of the nominal values."""
        if self.uncertain is None:
            return []
        sampled = self.with_extreme_samples()
        idle = [
            f"`{name}` has no effect here, so its uncertainty shows nothing. Leave it out."
            for name in doubts.idle_parameters(self.model, sampled)
            if name in self.uncertain.distributions
        ]
        nominal = self.cautions()
        raised = [t for t in doubts.raised_cautions(self.model, sampled) if t not in nominal]
        return [*raised, *idle, *self.uncertain.cautions(self.values)]

    def idle_parameters(self) -> list[str]:
        """Those that have no effect anywhere in the sweep."""
        return self._in_samples_too(lambda axes: doubts.idle_parameters(self.model, axes))

    def grid_definition(self) -> dict[str, Any]:
        """The model and every parameter as JSON data, which `read_sweep` takes back."""
        definition: dict[str, Any] = {"model": self.model.name}
        for name, values in self.values.items():
            if name == CASE.name:
                definition["cases"] = {label(case): plain(case) for case in values}
            else:
                definition[name] = [*map(plain, values)] if name in self.dims else plain(values[0])
        return definition

    def definition(self) -> dict[str, Any]:
        """All that the limits depend on, but `widen_to`."""
        solving = {"solve": self.solve} if self.solve else {}
        tls = list(self.targets) if self.tls_is_axis else self.tls
        return self.grid_definition() | solving | {"tls": tls}

    def with_extreme_samples(self) -> Axes:
        """The grid with a low, a middle and a high value of each uncertain parameter."""
        assert self.uncertain is not None
        shares = np.array([1e-6, 0.5, 1 - 1e-6])
        laws = self.uncertain.distributions
        return {**self.values, **{n: law.quantile(shares).tolist() for n, law in laws.items()}}


def read_targets(raw: object) -> tuple[float, ...]:
    targets = read_axis(TLS, raw) if is_axis(TLS, raw) else (TLS.read(raw),)
    return cast(tuple[float, ...], targets)


def read_sweep(name: str, raw: Mapping[str, Any], tls: object = DEFAULT_TLS) -> Sweep:
    """Validate a sweep as a study gives it, without building its grid."""
    given = dict(raw)
    if not isinstance(given.get("model"), str):
        raise InputError("'model' must name one model, as in 'model: longitudinal'")
    model = get_model(given.pop("model"))
    tls = given.pop("tls", tls)
    uncertain = take_uncertain(model, given)
    solve = given.pop("solve", None)
    usual_range = False
    if solve is not None:
        with within("solve"):
            steps = default_steps(_solvable(model, solve))
        usual_range = solve not in given
        given.setdefault(solve, steps)
    values, dims = _read_grid(model, given, solve)
    widen_to = None
    if usual_range:
        values[solve] = accepted_part(model, values, solve)
        widen_to = widest_safe_end(model, values, solve)
    targets, tls_is_axis = read_targets(tls), is_axis(TLS, tls)
    sweep = Sweep(name, model, values, dims, solve, targets, tls_is_axis, widen_to, uncertain)
    _check_grid(sweep)
    if uncertain:
        with within("uncertain"):
            _check_uncertain(sweep, uncertain)
    return sweep


def _read_grid(
    model: Model, given: dict[str, Any], solve: str | None
) -> tuple[dict[str, tuple[Value, ...]], tuple[str, ...]]:
    """The values and the axes. `case` takes the place of the first parameter that it sets."""
    cases: tuple[Value, ...] = ()
    moved: Axes = {}
    if (raw_cases := given.pop("cases", None)) is not None and raw_cases != "":
        with within("cases"):
            cases = read_cases(model, raw_cases, {k: v for k, v in given.items() if k != solve})
            moved = settings_by_name(cases)
            if solve in moved:
                raise InputError(f"{solve} is solved for, so no case can set it")
    values, dims = {}, {}
    for key, entry in with_defaults(model, {**given, **moved}, _OTHER_KEYS).items():
        parameter = model.parameter(key)
        if key in moved:
            values[CASE.name] = dims[CASE.name] = cases
        elif is_axis(parameter, entry):
            values[key] = dims[key] = read_axis(parameter, entry)
        else:
            values[key] = (parameter.read(entry),)
    return values, tuple(dims)


def _check_grid(sweep: Sweep) -> None:
    values, solve = sweep.values, sweep.solve
    if sweep.size > MAX_POINTS:
        shape = " x ".join(f"{len(values[key]):,} {key}" for key in sweep.dims)
        raise InputError(
            f"the grid has {sweep.size:,} points ({shape}) and the limit is {MAX_POINTS:,}; "
            "use larger steps or split the sweep"
        )
    if solve and (len(values[solve]) < 2 or not all(isinstance(v, float) for v in values[solve])):
        raise InputError(
            f"solve: {solve} must be an axis of at least two numbers; give a range, "
            "or leave it out to search the usual one"
        )
    check_each_case(sweep.model, values)


def _check_uncertain(sweep: Sweep, uncertain: Uncertain) -> None:
    for name in uncertain.distributions:
        if name == sweep.solve:
            raise InputError(f"{name} is solved for, so it cannot be uncertain")
        if name in sweep.dims or name not in sweep.values:
            raise InputError(f"{name} has several values in the sweep; give it one, the nominal")
    check_each_case(sweep.model, sweep.with_extreme_samples())


def _solvable(model: Model, name: object) -> Parameter:
    solvable = {p.name: p for p in model.parameters if p.search}
    if not isinstance(name, str) or name not in solvable:
        raise InputError(f"cannot solve for {name!r}; choose one of {', '.join(solvable)}")
    return solvable[name]
