"""The functions for notebooks. All but `run` keep nothing on disk."""

import warnings
from collections.abc import Mapping
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from riskcore.engine import questions
from riskcore.engine.clusters.workers import Workers
from riskcore.errors import CautionWarning, InputError
from riskcore.labelled import over_arrays
from riskcore.models.points import Floats
from riskcore.models.registry import get_model
from riskcore.study.case_file import with_case_file
from riskcore.study.sweep import DEFAULT_TLS, read_sweep

if TYPE_CHECKING:
    import distributed
    import xarray

Limit = questions.Limit

_LONG_WORK_SECONDS = 5.0


def risk(model: str, /, **parameters: Any) -> Any:
    """The risk per flight hour at a point, or over arrays that broadcast against each other.

    DataArrays and Series are paired by label and give a labelled result. Masked values stay masked.
    Impossible geometry raises InputError at a single point, and is NaN in an array. Each caution is
    a CautionWarning, and a labelled result also has them in `attrs["cautions"]`.

    >>> risk("longitudinal", separation_nm=20, rnp_nm=2, speed_scale_kt=5.5,
    ...      speed_limit_kt=75, interval_min=[4, 8])
    """
    # A parameter that takes a list takes it whole, as one value.
    whole = {n: raw for n, raw in parameters.items() if get_model(model).parameter(n).is_list}
    cautions: list[str] = []

    def compute(arrays: Mapping[str, Any]) -> Floats:
        answer = questions.answer_at(model, {**arrays, **_as_lists(whole)})
        cautions.extend(answer.cautions)
        return answer.outputs["risk"]

    result = over_arrays(compute, {n: raw for n, raw in parameters.items() if n not in whole})
    for text in cautions:
        warnings.warn(text, CautionWarning, stacklevel=2)
    if hasattr(result, "attrs"):
        result.attrs = {"units": "h-1", "cautions": "\n".join(cautions)}
    return float(result) if type(result) is np.ndarray and not result.ndim else result


def limit(model: str, solve: str, /, *, tls: float = DEFAULT_TLS, **parameters: Any) -> Limit:
    """The value of the parameter `solve` at which risk reaches `tls`, with the other ones fixed.

    Give that parameter a list or a range to set where it is searched.
    """
    return questions.limit_at(questions.read_question(model, solve, _as_lists(parameters), tls))


def sweep(
    model: str,
    /,
    *,
    solve: str | None = None,
    tls: Any = DEFAULT_TLS,
    cases: Any = None,
    client: "distributed.Client | None" = None,
    **parameters: Any,
) -> "xarray.Dataset":
    """The full factorial of every list, array or range given, laid out as risk.nc is.

    With `solve`, the dataset also has the variables of limits.nc, and with `uncertain` those of
    uncertainty.nc. `cases` is a mapping as in a study, a CSV file, or a DataFrame with a row for
    each case. With a dask `client`, its workers do the work.
    """
    from riskcore.engine.datasets import InMemory
    from riskcore.pipeline.progress import showing_progress

    keys = _as_lists(parameters | {"tls": tls, "cases": _as_cases(cases)})
    work = InMemory(read_sweep("sweep", with_case_file(keys | {"model": model, "solve": solve})))
    is_long = work.seconds > _LONG_WORK_SECONDS
    with (
        closing(Workers() if client is None else Workers.on_client(client)) as workers,
        showing_progress("Computing") if is_long else nullcontext(lambda *_: None) as update,
    ):
        workers.expect(work.seconds)
        return work.compute(workers, update)


def run(
    study: str | PathLike[str],
    out: str | PathLike[str],
    *,
    cores: int | None = None,
    scheduler: str | None = None,
) -> dict[str, "xarray.Dataset"]:
    """Run a study file into a folder, as `riskcore run` does, and return each sweep's results.

    Each dataset is laid out as those of `sweep` are. A failed run raises RuntimeError.
    """
    from riskcore.engine.datasets import read_dataset
    from riskcore.pipeline.command import run_study

    done = run_study(Path(study), Path(out), cores=cores, scheduler=scheduler)
    return {name: read_dataset(grid, Path(out) / name) for name, grid in done.sweeps.items()}


def _as_lists(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Python's other sequences count as the lists of a study file."""
    converted = {}
    for name, raw in parameters.items():
        if np.ma.is_masked(raw):
            raise InputError(f"{name} has masked values; give `.compressed()` to leave them out")
        if isinstance(raw, Mapping):  # cases and distributions hold sequences too
            raw = _as_lists(raw)
        elif hasattr(raw, "__array__"):
            raw = np.asarray(raw).tolist()
        converted[name] = list(raw) if isinstance(raw, tuple | range) else raw
    return converted


def _as_cases(cases: Any) -> Any:
    """A DataFrame's rows are named by its column `case`, or else by its index."""
    if not hasattr(cases, "iterrows"):
        return cases
    table = cases.set_index("case") if "case" in cases.columns else cases
    if not (table.index.is_unique and table.columns.is_unique):
        raise InputError("cases: a name or a column is given twice; keep one")
    if table.index.to_frame().isna().to_numpy().any():
        raise InputError("cases: a row has no name; give each case one")
    return {name: row.dropna().to_dict() for name, row in table.astype(object).iterrows()}
