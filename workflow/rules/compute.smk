rule risk:
    """Expand each grid into dask tasks and write its risk.nc."""
    output:
        touch(pipeline.marker("risk")),
    log:
        pipeline.log("risk.log"),
    benchmark:
        pipeline.log("risk.benchmark.tsv")
    threads: workflow.cores
    run:
        pipeline.make(rule, log)


rule solve:
    """Find where risk reaches the target level of safety and write limits.nc."""
    input:
        rules.risk.output,
    output:
        touch(pipeline.marker("solve")),
    log:
        pipeline.log("solve.log"),
    benchmark:
        pipeline.log("solve.benchmark.tsv")
    threads: workflow.cores
    run:
        pipeline.make(rule, log)
