# Every output is an `update()`: the previous file stays until the new one is complete.
# Every rule reads the study, and runs again when riskcore's digest of its part of it changes.

from riskcore.pipeline import steps
from riskcore.pipeline.workflow import one_of, pipeline_for

pipeline = pipeline_for(workflow, config)
STUDY = pipeline.study
OUT = pipeline.out
LOGS = f"{OUT}/.riskcore/logs"
PARTS = f"{OUT}/.riskcore/parts"


wildcard_constraints:
    sweep=one_of(STUDY.sweeps),


def sweep_results(wildcards):
    """risk.nc, with limits.nc and uncertainty.nc where the sweep has them."""
    return pipeline.results(wildcards.sweep)


def of_every_sweep(pattern):
    return [pattern.replace("{sweep}", name) for name in STUDY.sweeps]


onstart:
    pipeline.greet()


onsuccess:
    pipeline.sum_up()
