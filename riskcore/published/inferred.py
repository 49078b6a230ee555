"""What the models take from the very tables that they are scored on, by publication."""

from riskcore.published.icao import CIRCULAR

_INNER_BANK = "the inner aircraft's bank in a turn: half the turn angle, up to 23°"
_NORMAL_VOR = "a normal VOR error whose σ is 1/32 of the distance (fitted)"

# What every result depends on, then what only the reproduction of the print does.
INFERRED = {
    CIRCULAR: (
        "The gamma law of mod1 and mod3; the correction for small ONP; the start at nominal speed "
        "before an intersection; the formula for reciprocal tracks and its 100 kt speed limit",
        "The 5 kt bins; the angles behind each band (1°, 5° and 90°; 5° alone for 5-45°); the "
        "inputs of Table 3.14",
    ),
    "FAA 440-25": (
        f"Where the inner arc begins; {_INNER_BANK}",
        "Every turn begins 20 NM before its fix; mixed directions share one mean distance",
    ),
    "FAA 450-51": ("The aircraft width of 0.03 NM", "The factor K is left out of hourly rates"),
    "FAA 440-26": (
        f"Overlap as a density times the width; {_INNER_BANK}",
        f"The tables use {_NORMAL_VOR}, capped at 2 NM; which samples count; every turn begins "
        "20 NM before its fix; a cubic for overlap in turns; distance averaged in place of risk "
        "beside special use airspace",
    ),
    "FAA 450-54": (
        "The GPS σ of 0.18 NM (fitted); where the splay begins; which layouts are not allowed",
        f"The tables use {_NORMAL_VOR}; which samples count; the gap in the RNAV 2 tail; for "
        "impromptu routes, a boundary 1 NM nearer and a GPS σ of 0.36 NM (both weakly supported)",
    ),
}
