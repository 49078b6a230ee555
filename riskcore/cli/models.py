"""`riskcore models`."""

import textwrap
from typing import Annotated

import typer


def models(
    name: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="Left out: every model.")
    ] = None,
) -> None:
    """List each model's parameters, with units, defaults and ranges.

    \b
    Example:
      riskcore models longitudinal
    """
    from riskcore.models.registry import MODULES, get_model
    from riskcore.study.reference import default_text, structure_fields

    for model in map(get_model, [name] if name else MODULES):
        print(textwrap.fill(f"{model.name}: {model.summary}", 100, subsequent_indent="  "))
        for parameter in model.parameters:
            unit = "" if parameter.unit == "1" else f" [{parameter.unit}]"
            default = (
                "required" if parameter.default is None else f"default {default_text(parameter)}"
            )
            solvable = ", can be solved for" if parameter.search else ""
            print(f"  {parameter.name}{unit}, {default}{solvable}")
            parts = [
                f"{key}: {meaning}" for key, meaning in structure_fields(model, parameter).items()
            ]
            for text in (f"{parameter.meaning.rstrip('.')}. Takes {parameter.allowed}.", *parts):
                print(textwrap.fill(text, 100, initial_indent=" " * 6, subsequent_indent=" " * 6))
        print()
