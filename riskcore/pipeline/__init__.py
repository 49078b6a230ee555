"""Running a study: what is out of date, and making just that.

Snakemake orders the jobs, but cannot tell what an edit touches, so riskcore tells it. Read in this
order, and keep `workflow/rules` open beside step 3.

1. What is out of date. None of this knows of Snakemake.
    plan       A study's `Product`s, one for each job, with a digest of its settings and code
    folder     The record of what each product was made from, and what may be replaced or removed
    run        Plan against record: `Run.pending`. Also the lock, for one writer to a folder
2. Making a product. Jobs are threads of one process.
    maker      `Maker.make`: compute on dask, or render, and then record
    placement  Which dask cluster computes
    steps      What each rendering rule calls in `riskcore.reporting`
    renderers  The processes in which steps run
3. Snakemake.
    workflow   `Pipeline`, the object that the rules call. It forces what `Run.pending` names
    options    The study and folder that `--configfile`, `--config` or a module gives
    host       Every use of Snakemake's internals; check it on an upgrade
    stopping   Ctrl-C and other signals

There are three ways in:
    snakemake       Snakefile -> `workflow.pipeline_for`, which builds the Run and its Maker
    riskcore run    `cli.run` builds them, and only if there is work: `launch` -> Snakefile
    riskcore.run()  `command` starts `riskcore run` in a process of its own

`messages` and `progress` are what a run prints. `bundle` finds the Snakefile and shipped studies.
"""
