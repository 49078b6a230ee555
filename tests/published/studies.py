"""Small studies, computed in this process."""

import json

from riskcore.engine.archive import limits_archive, risk_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.study.study import parse_study

# Section 3.17 prints 3.9 minutes for this point.
OCEANIC = {
    "model": "longitudinal",
    "separation_nm": 20,
    "rnp_nm": 2,
    "speed_scale_kt": 5.5,
    "speed_limit_kt": 75,
    "tau_model": "mod0",
    "solve": "interval_min",
}
# Table 20 of 450-51 prints 9.5E-10 an hour for this point.
ROUTES = {
    "model": "parallel_routes",
    "same_direction_tracks": 1,
    "separation_nm": 8,
    "spacing_nm": 10,
}


def computed(study, out):
    for name, sweep in study.sweeps.items():
        (out / name).mkdir(parents=True)
        risk_archive(sweep, out / name).write(Workers())
        if sweep.solve:
            limits_archive(sweep, out / name).write(Workers())
    return study


def study_of(out, **sweeps):
    return computed(parse_study(json.dumps({"sweeps": sweeps})), out)
