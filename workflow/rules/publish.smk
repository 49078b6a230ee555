rule tables:
    """Render the Markdown and CSV tables."""
    input:
        rules.solve.output,
    output:
        touch(pipeline.marker("tables")),
    log:
        pipeline.log("tables.log"),
    benchmark:
        pipeline.log("tables.benchmark.tsv")
    threads: 1
    run:
        pipeline.make(rule, log)


rule compare:
    """Compare the results with the published cells."""
    input:
        rules.solve.output,
    output:
        touch(pipeline.marker("compare")),
    log:
        pipeline.log("compare.log"),
    benchmark:
        pipeline.log("compare.benchmark.tsv")
    threads: 1
    run:
        pipeline.make(rule, log)


rule report:
    """Draw the figures and write report.html."""
    input:
        rules.tables.output,
        rules.compare.output,
    output:
        touch(pipeline.marker("report")),
    log:
        pipeline.log("report.log"),
    benchmark:
        pipeline.log("report.benchmark.tsv")
    threads: 1
    run:
        pipeline.make(rule, log)
