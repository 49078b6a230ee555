"""How closely the solver must look along each parameter; see `Model.scan_step`.

Risk is linear in a count, a rate or a factor. It is monotone in a distance, and in what shapes a
turn or a splay, as long as overlap falls with distance and the paths keep their sides.
"""

import numpy as np

from riskcore.models.lateral import turns
from riskcore.models.lateral.as_published import settings
from riskcore.models.lateral.flags import Mask
from riskcore.models.lateral.navigation import JohnsonCore
from riskcore.models.lateral.vor_error import JohnsonVorError
from riskcore.models.points import Floats, Points

_ALWAYS = {
    # The limit on its start tightens a sharp turn, so risk falls again at large angles.
    "turn_angle_deg": 2.0,
    # With as_published, a second direction can lower the risk.
    "same_direction_tracks": 1.0,
    "opposite_direction_tracks": 1.0,
}
# Where risk is greatest when the paths touch, and falls again as they cross.
_WHERE_PATHS_MAY_CROSS = {
    "separation_nm": 0.25,
    "second_separation_nm": 0.25,
    "outside_buffer_nm": 0.25,
    "vor_half_width_nm": 1.0,
    "splay_angle_deg": 1.5,
    "containment_nm": 0.1,
    "containment_percent": 1.0,
    "outer_speed_kt": 25.0,
    "bank_angle_deg": 1.0,
    "initiation_limit_nm": 1.0,
    "inner_same_speed_kt": 25.0,
    "inner_opposite_speed_kt": 25.0,
    "inner_bank_limit_deg": 2.5,
}
_FINER_WHERE_UNEVEN = 2.5
# A faster flight meets more opposite traffic, but spends less of the hour in turns.
_GROUND_SPEED_KT = 25.0
# A splay, or an error wider than the separation, makes risk fall again along a long leg.
_WHOLE_LEG_NM = 10.0


def scan_step(rows: Points, name: str) -> Floats:
    if name in _ALWAYS:
        return np.full(rows.size, _ALWAYS[name])
    if name == "changeover_nm":  # between two samples, their mean is monotone
        auto_nm = np.where(rows.equals("method", "sound"), np.nan, settings.SAMPLE_STEP_NM)
        return np.fmin(np.fmin(rows.numbers("sample_step_nm"), auto_nm) / 2, _WHOLE_LEG_NM)
    if name == "ground_speed_kt":
        return np.where(turns.are_flown(rows), _GROUND_SPEED_KT, np.inf)
    if name not in _WHERE_PATHS_MAY_CROSS:
        return np.full(rows.size, np.inf)
    step = _WHERE_PATHS_MAY_CROSS[name]
    cases = [_overlap_is_uneven(rows), turns.are_flown(rows)]
    return np.select(cases, [step / _FINER_WHERE_UNEVEN, step], np.inf)


def _overlap_is_uneven(rows: Points) -> Mask:
    """Where overlap itself may rise with distance.

    A law of the user's may peak away from its track. Beside a VOR route, as_published counts one
    more sample for each NM of separation.
    """
    uneven = rows.equals("method", "as_published") & ("changeover_nm" in rows.columns)
    for column in rows.columns.values():
        uneven |= np.array([_peaks_off_track(value) for value in column.values])[column.codes]
    return uneven


def _peaks_off_track(value: object) -> bool:
    two_peaks = isinstance(value, JohnsonCore) and value.sb_shape < 0.5**0.5
    return two_peaks or isinstance(value, JohnsonVorError)
