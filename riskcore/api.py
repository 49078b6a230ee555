"""The functions for notebooks. They run in this process and keep nothing on disk."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np

from riskcore.engine import questions
from riskcore.engine.workers import Workers
from riskcore.models.points import Floats
from riskcore.study.sweep import DEFAULT_TLS, read_sweep

if TYPE_CHECKING:
    import xarray

Limit = questions.Limit


def risk(model: str, /, **parameters: Any) -> float | Floats:
    """The risk per flight hour at a point, or over arrays that broadcast against each other.

    Impossible geometry raises InputError at a single point, and is NaN in an array.

    >>> risk("longitudinal", separation_nm=20, rnp_nm=2, speed_scale_kt=5.5,
    ...      speed_limit_kt=75, interval_min=[4, 8])
    """
    values = questions.outputs_at(model, parameters)["risk"]
    return values if values.ndim else float(values)


def limit(model: str, solve: str, /, *, tls: float = DEFAULT_TLS, **parameters: Any) -> Limit:
    """The value of the parameter `solve` at which risk reaches `tls`, with the other ones fixed.

    Give that parameter a list or a range to set where it is searched.
    """
    return questions.limit_at(questions.read_question(model, solve, _as_lists(parameters), tls))


def sweep(
    model: str, /, *, solve: str | None = None, tls: float = DEFAULT_TLS, **parameters: Any
) -> "xarray.Dataset":
    """The full factorial of every list, array or range given, laid out as risk.nc is.

    With `solve`, the dataset also has the `limit` and `status` of limits.nc.
    """
    import xarray

    from riskcore.engine.archive import limits_archive, risk_archive
    from riskcore.engine.netcdf import LIMITS_BESIDE_RISK

    grid = read_sweep("sweep", _as_lists(parameters) | {"model": model, "solve": solve}, tls)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        dataset = xarray.load_dataset(risk_archive(grid, folder).write(Workers()))
        if solve:
            limits = xarray.load_dataset(limits_archive(grid, folder).write(Workers()))
            for name, variable in limits.data_vars.items():
                dataset[LIMITS_BESIDE_RISK[str(name)]] = variable.variable
            dataset.attrs |= {"solve": solve, "tls": grid.tls}
    return dataset


def _as_lists(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Python's other sequences count as the lists of a study file."""
    converted = {}
    for name, raw in parameters.items():
        if hasattr(raw, "__array__"):
            raw = np.asarray(raw).tolist()
        converted[name] = list(raw) if isinstance(raw, tuple | range) else raw
    return converted
