"""Comparing all of an archived result with what riskcore would write, from the file alone."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from riskcore import __version__
from riskcore.engine.clusters.workers import Workers
from riskcore.engine.computations import limit_work, risk_work, uncertainty_work
from riskcore.engine.results.parts import reading, recorded_parts
from riskcore.engine.results.variables import Kind
from riskcore.engine.verify.description import check_description
from riskcore.engine.verify.numbers import Recomputation
from riskcore.engine.verify.outcome import Verification
from riskcore.engine.verify.record import check_record
from riskcore.engine.work import Work
from riskcore.study.sweep import Sweep

_WORK: dict[Kind, Callable[[Sweep], Work]] = {
    "risk": risk_work,
    "limits": limit_work,
    "uncertainty": uncertainty_work,
}


def verify(
    path: Path,
    workers: Workers,
    sample: int | None = None,
    seed: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Verification:
    """With `sample`, only so many random points of each kind of result are recomputed."""
    with reading(path) as dataset:
        sweep, parts = recorded_parts(dataset)
        works = [_WORK[part.kind](sweep) for part in parts]
        stated = [str(dataset.__dict__.get(k)) for k in ("code_fingerprint", "riskcore_version")]
        same_code = stated == [works[0].code.fingerprint, __version__]
        outcome = Verification(same_code, int(dataset.format_version))
        check_record(dataset.__dict__, sweep, parts, outcome)
        holding, readable = check_description(dataset, sweep, parts, outcome)

        jobs = [
            Recomputation(holding, part, work, outcome)
            for part, work in zip(readable, works, strict=True)
            if part.names
        ]
        outcome.points_in_file = sum(job.size for job in jobs)
        counts = [min(sample or job.size, job.size) for job in jobs]
        random = np.random.default_rng(seed)
        for job, count in zip(jobs, counts, strict=True):
            for checked in job.run(workers, count, random):
                outcome.points_checked += checked
                progress(outcome.points_checked, sum(counts))
    return outcome
