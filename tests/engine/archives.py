"""Small result files to test with."""

from pathlib import Path

from riskcore.engine.archive import limits_archive, risk_archive, uncertainty_archive
from riskcore.engine.clusters.workers import Workers
from riskcore.study.sweep import read_sweep

FIXTURES = Path(__file__).parent / "formats"
POINT = {
    "model": "longitudinal",
    "separation_nm": 30,
    "rnp_nm": 4,
    "speed_scale_kt": 5.5,
    "speed_limit_kt": 75,
    "interval_min": 12,
}
GRID = POINT | {
    "separation_nm": [30, 10, 20],
    "offset_nm": [0, 0.5, "random"],
    "tau_model": ["mod0", "mod2", {"name": "équipe", "times_min": [4, 7], "weights": [0.9, 0.1]}],
    "interval_min": {"from": 0, "to": 20, "step": 4},
    "solve": "interval_min",
}
FLAGGED = {
    "model": "parallel_routes",
    "method": ["sound", "as_published"],
    "radar": "yes",
    "own_rnp": 2,
    "other_rnp": 2,
    "spacing_nm": 5,
    "opposite_direction_tracks": 1,
    "separation_nm": [5, 8, 10],
    "solve": "separation_nm",
}
# Cases, two targets, an uncertain parameter and a caution, with a model that is quick.
RICH = {
    "model": "parallel_routes",
    "method": ["sound", "as_published"],
    "opposite_direction_tracks": 1,
    "cases": {"radar": {"radar": "yes", "own_rnp": 2}, "océan": {"radar": "no", "own_rnp": 1}},
    "separation_nm": [5, 8, 11, 14],
    "solve": "separation_nm",
    "tls": [5e-9, 1e-9],
    "uncertain": {"spacing_nm": {"uniform": [4, 8]}, "ground_speed_kt": {"uniform": [400, 550]}},
    "samples": 64,
}


def write(raw, folder, study_text=None):
    sweep = read_sweep("sweep", raw)
    archives = [risk_archive(sweep, folder)]
    if sweep.solve:
        archives.append(limits_archive(sweep, folder))
    if sweep.uncertain:
        archives.append(uncertainty_archive(sweep, folder))
    for archive in archives:
        archive.write(Workers(), study_text=study_text)
    return folder
