"""One point of the longitudinal model, with the usual values for all that is not given."""

from tests.models.calls import on_grid

USUAL = {"separation_nm": 20, "speed_scale_kt": 5.5, "speed_limit_kt": 75, "interval_min": 14}


def outputs(**given):
    return on_grid("longitudinal", **USUAL | {"rnp_nm": 2, "tau_model": "mod0"} | given)


def risk(**given):
    return outputs(**given)["risk"]


def at_once(tau_min):
    return {"times_min": [tau_min]}
