"""Whether what a reader sees in a result file matches the parameters that it records."""

import json
from collections.abc import Iterator, Mapping

import netCDF4
import numpy as np

from riskcore.engine import netcdf
from riskcore.engine.work import Work


def contradictions(
    dataset: netCDF4.Dataset, work: Work, names: Mapping[str, str], same_code: bool
) -> Iterator[str]:
    """The attributes, coordinates and variables that are altered or missing.

    `names` gives each variable's name in the file. Other code than the file's may have parameters,
    outputs and flags that the file lacks.
    """
    sweep, attributes = work.sweep, dataset.__dict__
    stated: dict[str, object] = {"model": sweep.model.name}
    stated |= {"solve": sweep.solve, "tls": sweep.tls} if "limit" in work.dtypes else {}
    yield from (key for key, value in stated.items() if attributes.get(key) != value)

    recorded = json.loads(attributes["parameters"])
    for name in work.axes:
        if name in recorded and not _coordinate_matches(dataset, work, name):
            yield name

    for name, expected in netcdf.variable_attributes(work).items():
        variable = dataset.variables.get(names[name])
        if variable is None:
            if same_code or name in ("risk", "limit", "status"):
                yield names[name]
        elif (
            variable.dimensions != work.dims
            or variable.__dict__.get("units") != expected.get("units")
            or not expected.get("flag_meanings", "").startswith(
                variable.__dict__.get("flag_meanings", "")
            )
        ):
            yield names[name]


def _coordinate_matches(dataset: netCDF4.Dataset, work: Work, name: str) -> bool:
    if name not in dataset.variables:
        return False
    variable, values = dataset[name], work.axes[name]
    stored = np.ravel(variable[...]).tolist()
    if not netcdf.is_numeric(values):
        return bool(stored == work.sweep.labels(name))
    unit = work.sweep.model.parameter(name).unit
    return bool(stored == list(values) and variable.__dict__.get("units") == unit)
