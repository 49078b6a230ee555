"""The models by name. Each is the `MODEL` of its module, imported when first asked for."""

from importlib import import_module

from riskcore.errors import InputError, suggest
from riskcore.models.model import Model

MODULES = {
    "longitudinal": "riskcore.models.circular343.longitudinal",
    "reciprocal": "riskcore.models.circular343.reciprocal",
    "time_based": "riskcore.models.circular343.time_based",
    "parallel_routes": "riskcore.models.lateral.parallel_routes",
    "vor_routes": "riskcore.models.lateral.vor_routes",
    "special_use_airspace": "riskcore.models.lateral.special_use_airspace",
    "route_containment": "riskcore.models.lateral.route_containment",
}


def get_model(name: str) -> Model:
    module = MODULES.get(name.strip().lower())
    if module is None:
        raise InputError(f"unknown model '{name}'; {suggest(name, MODULES)}")
    return import_module(module).MODEL
