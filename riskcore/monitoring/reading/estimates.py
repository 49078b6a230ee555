"""Estimates that are not what their column says: for the next waypoint, or copies of the times."""

import numpy as np
import pandas as pd
from scipy import stats

from riskcore.monitoring.reading.findings import Ledger, file_of

_CHANCE = 1e-3
_FEWEST_COPIES = 5


def checked_estimates_s(reports: pd.DataFrame, ledger: Ledger) -> pd.Series:
    """Each report's estimate for its own waypoint, or NaN. Each file is judged on its own."""
    files = pd.Series(file_of(reports["line"]), index=reports.index)
    estimate_s = _moved_to_their_waypoints(reports, files, ledger)
    # A flight's first report ends no leg, and often repeats its time for want of an estimate.
    late_s = (reports["time_s"] - estimate_s).where(reports["journey"].duplicated()).dropna()
    for index, part in late_s.groupby(files):
        if _are_copies(part, reports["time_s"][part.index]):
            copies = part.index[part == 0]
            estimate_s[copies] = np.nan
            ledger.copied_estimates += len(copies)
            ledger.cautions.append(
                f"In {ledger.files[index].path}, {len(copies):,} of {len(part):,} estimates equal "
                "the actual time, which is too many for forecasts. They are not used, and no "
                "verdict rests on them. Export the estimate that was made one waypoint before."
            )
    return estimate_s


def _moved_to_their_waypoints(reports: pd.DataFrame, files: pd.Series, ledger: Ledger) -> pd.Series:
    estimate_s, next_s = reports["estimate_s"], reports.groupby("journey")["time_s"].shift(-1)
    nearer_next = (estimate_s - next_s).abs() < (estimate_s - reports["time_s"]).abs()
    share = (
        nearer_next.where(estimate_s.notna() & next_s.notna()).astype(float).groupby(files).mean()
    )
    ahead = files.isin(share.index[share > 0.5])
    ledger.cautions += [
        f"In {ledger.files[index].path}, each estimate belongs to the flight's next waypoint, "
        "and is read as that."
        for index in share.index[share > 0.5]
    ]
    return estimate_s.mask(ahead).fillna(
        estimate_s.where(ahead).groupby(reports["journey"]).shift()
    )


def _are_copies(late_s: pd.Series, time_s: pd.Series) -> bool:
    """True estimates miss by one second, early or late, at least half as often as they hit."""
    if len(late_s) >= _FEWEST_COPIES and (late_s == 0).mean() > 0.98:
        return True
    precise = late_s[time_s % 60 != 0].abs()
    hits, near = (precise == 0).sum(), (precise <= _tick_s(time_s)).sum()
    return bool(stats.binom.sf(hits - 1, near, 2 / 3) < _CHANCE)


def _tick_s(time_s: pd.Series) -> int:
    """A second, unless the clock counts in longer steps, such as tenths of a minute."""
    return int(np.gcd.reduce(np.r_[60, time_s.to_numpy().astype(np.int64)]))
