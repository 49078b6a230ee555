"""Whether a file's coordinates and variables are laid out and described as riskcore writes them.

An attribute that riskcore does not write is never harmless: `missing_value`, `valid_max` or
`scale_factor` would change the numbers that a reader sees.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import netCDF4
import numpy as np

from riskcore.engine.results import wording
from riskcore.engine.results.holding import Holding, Misplaced, labels_of, locate
from riskcore.engine.results.layout import Coordinate
from riskcore.engine.results.parts import Part
from riskcore.engine.verify.outcome import Verification
from riskcore.engine.verify.record import mismatch
from riskcore.models.points import Indices
from riskcore.study.sweep import Sweep

_NEW_IN_FORMAT_2 = ("tls", "window_from", "window_to")
_IN_EVERY_RELEASE = ("risk", "limit", "status")


def check_description(
    dataset: netCDF4.Dataset, sweep: Sweep, parts: Sequence[Part], outcome: Verification
) -> tuple[Holding, list[Part]]:
    """Returns the file's points, and the parts with only the variables that can be recomputed."""
    inspection = _Inspection(dataset, sweep, parts, outcome)
    inspection.check_contents()
    inspection.check_coordinates()
    return inspection.holding, [inspection.check_variables(part) for part in parts]


class _Inspection:
    def __init__(
        self, dataset: netCDF4.Dataset, sweep: Sweep, parts: Sequence[Part], outcome: Verification
    ) -> None:
        self._dataset, self._sweep, self._parts, self._outcome = dataset, sweep, parts, outcome
        self._coordinates = {n: c for part in parts for n, c in part.layout.coordinates.items()}
        self._too_new = _NEW_IN_FORMAT_2 if outcome.format_version == 1 else ()
        self._positions: dict[str, Indices] = {}
        self.holding = Holding(dataset, self._positions)

    def check_contents(self) -> None:
        dataset, outcome = self._dataset, self._outcome
        written = [name for part in self._parts for name in part.names.values()]
        written = [name for name in written if name not in self._too_new]
        known = {*written, *self._coordinates} - set(self._too_new)
        outcome.additions += [f"the variable {n}" for n in dataset.variables if n not in known]
        outcome.additions += [f"the group {name}" for name in dataset.groups]
        if not self._lists_coordinates(dataset.__dict__.get("coordinates", "")):
            outcome.additions.append("the attribute coordinates")

        absent = [name for name in written if name not in dataset.variables]
        dropped = [name for name in absent if outcome.same_code or name in _IN_EVERY_RELEASE]
        if absent == written:
            outcome.faults[written[0]] = "is missing, as is every other result"
        elif outcome.additions:  # renamed, perhaps, rather than left out
            outcome.faults |= dict.fromkeys(dropped, "is missing")
        elif dropped:
            outcome.omissions.append(f"no {', '.join(dropped)}")
        if younger := [name for name in absent if name not in dropped]:
            outcome.notes.append(f"The file predates, or has lost, {', '.join(younger)}.")

    def check_coordinates(self) -> None:
        needed = self._needed_coordinates()
        # Axes come first, since a case's parameters are read along one.
        for name, coordinate in sorted(self._coordinates.items(), key=lambda x: _is_auxiliary(*x)):
            with self._noting_faults():
                if name in self._dataset.variables:
                    self._check_values(name, coordinate)
                    place = wording.place(self._sweep, None, name)
                    self._check_attributes(name, coordinate.attributes, place)
                elif coordinate.dims in ((), (name,)) and (name in needed or not coordinate.dims):
                    self._positions[name] = locate(self._dataset, name, coordinate.values)
                if name in needed and name not in self._dataset.variables:
                    raise Misplaced(name, "is missing")

    def check_variables(self, part: Part) -> Part:
        readable = {}
        for name, alias in part.present(self._dataset).items():
            with self._noting_faults():
                dims = part.layout.dims_of(name)
                if np.dtype(self._dataset[alias].dtype).kind not in "iuf":
                    raise Misplaced(alias, "does not hold numbers")
                if self._positions.keys() >= set(dims):
                    self.holding.check(alias, dims)
                    readable[name] = alias
                place = wording.place(self._sweep, part.kind, name)
                self._check_attributes(alias, part.layout.variables[name].attributes, place)
        return replace(part, names=readable)

    def _needed_coordinates(self) -> set[str]:
        """Those of the variables present, but for any that the file predates."""
        needed = set()
        for part in self._parts:
            for variable in part.present(self._dataset):
                dims = set(part.layout.dims_of(variable))
                needed |= {n for n, c in part.layout.coordinates.items() if dims >= set(c.dims)}
        unrecorded = set(self._sweep.values) - {"case", *json.loads(self._dataset.parameters)}
        return needed - unrecorded - set(self._too_new)

    def _check_values(self, name: str, coordinate: Coordinate) -> None:
        if not _is_auxiliary(name, coordinate):
            held = self._positions[name] = locate(self._dataset, name, coordinate.values)
            if held.size < (size := coordinate.values.size):
                self._outcome.omissions.append(f"{held.size:,} of the {size:,} values of {name}")
        elif coordinate.dims[0] in self._positions:
            held = self._positions[coordinate.dims[0]]
            stored = self.holding.read(name, coordinate.dims)
            if labels_of(stored) != labels_of(coordinate.values[held]):
                raise Misplaced(name, "contradicts the recorded cases")

    def _check_attributes(self, name: str, expected: Mapping[str, Any], place: str) -> None:
        stored = self._dataset[name].__dict__
        for key, value in stored.items():
            if key not in expected and not self._is_encoding(key, value):
                raise Misplaced(name, f"has the attribute {key}, which riskcore does not write")
        if "flag_values" in expected:  # as many as the file has meanings
            count = len(str(stored.get("flag_meanings")).split())
            expected = {key: value for key, value in expected.items() if key != "flag_values"}
            expected["flag_values"] = np.arange(count)
        for key, value in expected.items():
            problem = mismatch(stored.get(key), value)
            is_earlier = not self._outcome.same_code and wording.was_written(
                str(stored.get(key)), place, key, self._sweep.solve
            )
            if problem and not is_earlier:
                raise Misplaced(name, f"{key} {problem}")

    def _is_encoding(self, key: str, value: Any) -> bool:
        """What libraries add as they write, and which changes no value."""
        if key == "_FillValue":
            return np.asarray(value).dtype.kind == "f" and bool(np.isnan(value).all())
        if key == "_Encoding":
            return str(value).lower() in ("utf-8", "utf8")
        return key == "coordinates" and self._lists_coordinates(value)

    def _lists_coordinates(self, names: Any) -> bool:
        return self._coordinates.keys() >= set(str(names).split())

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except Misplaced as fault:
            self._outcome.faults.setdefault(fault.name, fault.problem)


def _is_auxiliary(name: str, coordinate: Coordinate) -> bool:
    return coordinate.dims not in ((), (name,))
