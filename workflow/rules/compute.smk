rule sweep_risk:
    """Cut a sweep's grid into blocks, and send to dask those that the store of points lacks."""
    input:
        study=pipeline.study_file,
    output:
        update(f"{OUT}/{{sweep}}/risk.nc"),
    log:
        f"{LOGS}/{{sweep}}/risk.log",
    priority: 1
    localrule: True
    threads: pipeline.waiting_threads
    run:
        pipeline.compute_on_dask(input, output, log)


rule sweep_limits:
    """Find on dask where risk reaches the target level of safety, starting from the grid."""
    input:
        f"{OUT}/{{sweep}}/risk.nc",
        study=pipeline.study_file_with("solve"),
    output:
        update(f"{OUT}/{{sweep}}/limits.nc"),
    log:
        f"{LOGS}/{{sweep}}/limits.log",
    priority: 1
    localrule: True
    threads: pipeline.waiting_threads
    run:
        pipeline.compute_on_dask(input, output, log)


rule sweep_uncertainty:
    """Sample the uncertain parameters on dask."""
    input:
        study=pipeline.study_file_with("uncertain"),
    output:
        update(f"{OUT}/{{sweep}}/uncertainty.nc"),
    log:
        f"{LOGS}/{{sweep}}/uncertainty.log",
    priority: 1
    localrule: True
    threads: pipeline.waiting_threads
    run:
        pipeline.compute_on_dask(input, output, log)
