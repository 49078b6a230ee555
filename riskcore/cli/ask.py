"""`riskcore risk` and `riskcore solve`: one question, one answer."""

import json
import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from riskcore.cli.common import AsJson, Verbose
from riskcore.errors import InputError, within

if TYPE_CHECKING:
    from riskcore.engine.questions import Limit
    from riskcore.study.sweep import Sweep

ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="See 'riskcore models'.")]
Settings = Annotated[
    list[str] | None,
    typer.Argument(metavar="[KEY=VALUE]...", help="Parameters, written as in a study file."),
]


def risk(
    model: ModelName, settings: Settings = None, as_json: AsJson = False, verbose: Verbose = False
) -> None:
    """Compute the risk at one point.

    \b
    Example:
      riskcore risk longitudinal separation_nm=30 rnp_nm=4 \\
          speed_scale_kt=5.5 speed_limit_kt=75 interval_min=12
    """
    from riskcore.engine.questions import answer_at, check_single
    from riskcore.study.sweep import read_sweep

    given = _read_settings(settings)
    point = read_sweep("question", given | {"model": model})
    check_single(point, point.dims)
    answer = answer_at(model, given)
    outputs = {name: float(value) for name, value in answer.outputs.items()}
    if as_json:
        _print_json(outputs | {"cautions": answer.cautions, "parameters": point.grid_definition()})
        return
    print(f"risk: {outputs.pop('risk'):.5e} per flight hour")
    for name, value in outputs.items():
        if not math.isnan(value):
            print(f"{name}: {value:.6g}")
    _print_cautions(answer.cautions)


def solve(
    model: ModelName,
    parameter: Annotated[str, typer.Argument(metavar="PARAMETER", help="What to solve for.")],
    settings: Settings = None,
    tls: Annotated[
        str, typer.Option(metavar="RISK", help="Target level of safety, per flight hour.")
    ] = "5e-9",
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Find the limit that meets the target level of safety.

    To search another range than the usual one, add 'PARAMETER={from: 0, to: 60, step: 1}'.

    \b
    Example:
      riskcore solve longitudinal interval_min separation_nm=30 rnp_nm=4 \\
          speed_scale_kt=5.5 speed_limit_kt=75
    """
    from riskcore.engine.questions import limit_at, read_question

    question = read_question(model, parameter, _read_settings(settings), tls)
    limit = limit_at(question)
    if as_json:
        answer = {"limit": limit.value, "status": limit.status, "reason": limit.reason}
        window = dict(zip(("window_from", "window_to"), limit.window or (None, None), strict=True))
        rest = {"cautions": limit.cautions, "parameters": question.definition()}
        _print_json(answer | window | rest)
        return
    print(f"{parameter}: {_outcome(question, limit)}")
    if limit.reason:
        print(f"Geometry sets this limit, not risk: {limit.reason}")
    _print_cautions(limit.cautions)


def _outcome(question: "Sweep", limit: "Limit") -> str:
    from riskcore.models.values import label

    safe_end, far_end = question.searched
    target = f"the TLS of {question.tls:g}"
    if limit.window:
        start, end = map(label, limit.window)
        return f"only from {start} to {end} is {target} met; the safe end of the range exceeds it"
    if limit.status == "never_met":
        low, high = map(label, sorted(question.searched))
        return f"never met; nothing from {low} to {high} meets {target}"
    if limit.status == "met_throughout":
        first, *_, last = question.labels(str(question.solve))
        return f"{label(limit.value)} or beyond; all of {first} to {last} meets {target}"
    return f"{'at most' if safe_end < far_end else 'at least'} {label(limit.value)} meets {target}"


def _print_cautions(cautions: Iterable[str]) -> None:
    for text in cautions:
        print(textwrap.fill(f"Caution: {text}", 100, subsequent_indent="  "))


def _read_settings(settings: list[str] | None) -> dict[str, Any]:
    from riskcore.study.document import parse_document

    given = {}
    for setting in settings or []:
        key, equals, text = setting.partition("=")
        key = key.lstrip("-").replace("-", "_")
        if not equals:
            example = f"{key}=VALUE" if key.isidentifier() else "separation_nm=30"
            raise InputError(f"cannot read '{setting}'; write a parameter as {example}")
        if key in given:
            raise InputError(f"'{key}' is given twice; keep one")
        if key in ("model", "solve", "tls"):
            raise InputError(f"'{key}' is not a parameter; --help shows where it goes")
        if key == "cases":
            raise InputError("a single question takes no 'cases'; use a sweep")
        with within(key):
            given[key] = parse_document(text) if text.lstrip().startswith(("[", "{")) else text
    return given


def _print_json(answer: dict[str, Any]) -> None:
    def is_nan(value: object) -> bool:
        return isinstance(value, float) and math.isnan(value)

    print(json.dumps({key: None if is_nan(value) else value for key, value in answer.items()}))
