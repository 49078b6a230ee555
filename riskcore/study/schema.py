"""The JSON Schema of a study file, for editors. It comes from the definitions that validate one."""

from typing import Any

from pydantic.json_schema import models_json_schema

from riskcore.models.distribution import FORMS
from riskcore.models.model import Model
from riskcore.models.parameter import Parameter
from riskcore.models.registry import MODULES, get_model
from riskcore.models.values import Record, plain
from riskcore.study.axis import Steps
from riskcore.study.layout import FigureLayout, KeyTable, TableLayout
from riskcore.study.study import PLAIN_NAME, StudyFile
from riskcore.study.sweep import TLS
from riskcore.study.uncertain import SAMPLES, SEED

Schema = dict[str, Any]

# A YAML 1.1 parser hands 5e-9 over as text.
_NUMBER_AS_TEXT = {"type": "string", "pattern": r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"}


def study_schema() -> Schema:
    models = [get_model(name) for name in MODULES]
    structures = [kind for model in models for p in model.parameters for kind in p.structures]
    records: list[type[Record]] = [Steps, TableLayout, KeyTable, FigureLayout, *structures]
    references, definitions = models_json_schema([(record, "validation") for record in records])
    refs = {record: reference for (record, _), reference in references.items()}

    sweep = {
        "type": "object",
        "required": ["model"],
        "properties": {"model": {"enum": list(MODULES)}},
        "allOf": [
            {"if": {"properties": {"model": {"const": model.name}}}, "then": _sweep(model, refs)}
            for model in models
        ],
    }
    schema = StudyFile.model_json_schema()
    schema["properties"]["tls"] |= _value_or_axis(TLS, refs)
    for key, entry in (
        ("sweeps", sweep),
        ("tables", refs[KeyTable]),
        ("figures", refs[FigureLayout]),
    ):
        schema["properties"][key] |= {
            "propertyNames": {"pattern": f"^{PLAIN_NAME}$"},
            "additionalProperties": entry,
        }
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | schema | definitions


def _sweep(model: Model, refs: dict[Any, Schema]) -> Schema:
    properties = {
        "model": {"description": model.summary},
        "tls": {"description": TLS.meaning} | _value_or_axis(TLS, refs),
        "solve": {"enum": [p.name for p in model.parameters if p.search]},
        "table": refs[TableLayout],
        "cases": _cases(model),
        "uncertain": _uncertain(model),
        **{p.name: {"description": p.meaning} | _value(p, refs) for p in (SAMPLES, SEED)},
    }
    for parameter in model.parameters:
        properties[parameter.name] = {
            "description": f"{parameter.meaning.rstrip('.')}. Takes {parameter.allowed}.",
            **_value_or_axis(parameter, refs),
        } | ({} if parameter.default is None else {"default": plain(parameter.default)})
    # The parameter to solve for may be left out, and so may any that the cases set.
    required = [
        {"anyOf": [{"required": [p.name]}, {"required": ["cases"]}, _solving_for(p.name)]}
        for p in model.parameters
        if p.default is None
    ]
    schema = {"properties": properties, "additionalProperties": False}
    return schema | ({"allOf": required} if required else {})


def _solving_for(name: str) -> Schema:
    return {"required": ["solve"], "properties": {"solve": {"const": name}}}


def _cases(model: Model) -> Schema:
    case = {"propertyNames": {"enum": [parameter.name for parameter in model.parameters]}}
    return {
        "description": "Parameters that move together: cases by name, or the name of a CSV file",
        "anyOf": [{"type": "string"}, {"type": "object", "additionalProperties": case}],
    }


def _uncertain(model: Model) -> Schema:
    forms = {
        kind: {"description": ", ".join(parts), "minItems": len(parts), "maxItems": len(parts)}
        for kind, parts in FORMS.items()
    }
    return {
        "description": "A distribution for each uncertain parameter",
        "propertyNames": {
            "enum": [p.name for p in model.parameters if p.numbers and not p.is_list]
        },
        "additionalProperties": {"properties": forms, "additionalProperties": False},
    }


def _value_or_axis(parameter: Parameter, refs: dict[Any, Schema]) -> Schema:
    steps = [refs[Steps]] if parameter.numbers and not parameter.is_list else []
    one = _value(parameter, refs)["anyOf"] + steps
    return {"anyOf": [*one, {"type": "array", "minItems": 1, "items": {"anyOf": one}}]}


def _value(parameter: Parameter, refs: dict[Any, Schema]) -> Schema:
    forms = [refs[structure] for structure in parameter.structures]
    if span := parameter.numbers:
        number = {
            "type": "integer" if span.whole else "number",
            "exclusiveMinimum" if span.above else "minimum": span.low,
            "maximum": span.high,
        }
        forms += [number, _NUMBER_AS_TEXT]
        if parameter.is_list:
            forms.append({"type": "array", "items": number})
    if parameter.words:
        spellings = {"yes": True, "no": False, "none": None}
        others = [spellings[word] for word in parameter.words if word in spellings]
        forms.append({"enum": [*parameter.words, *others]})
    return {"anyOf": forms}
