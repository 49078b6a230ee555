"""What an uncertainty analysis costs, in CPU time on one core."""

import time

import riskcore

POINT = {"separation_nm": 30, "rnp_nm": 4, "speed_scale_kt": 5.5, "speed_limit_kt": 75}
UNCERTAIN = {
    "speed_scale_kt": {"uniform": [4.5, 6.5]},
    "speed_limit_kt": {"uniform": [60, 90]},
    "pairs_per_hour": {"triangular": [1, 4, 6]},
    "vertical_overlap": {"normal": [0.55, 0.05]},
}


def seconds(**keys: object) -> float:
    started = time.process_time()
    riskcore.sweep("longitudinal", solve="interval_min", **POINT, **keys)
    return time.process_time() - started


if __name__ == "__main__":
    seconds(uncertain=UNCERTAIN, samples=64)  # imports
    one_limit = min(seconds() for _ in range(3))
    analysis = seconds(uncertain=UNCERTAIN)
    print(
        f"1,024 samples of four parameters, solved, with total effects: {analysis:.1f} s, "
        f"or {analysis / one_limit:.0f} times one limit"
    )
