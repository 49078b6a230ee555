rule sweep_parts:
    """A sweep's share of the report, the explorer and the workbook."""
    input:
        sweep_results,
        study=pipeline.study_file,
    output:
        update(PARTS + "/{sweep}/parts.json"),
    log:
        LOGS + "/{sweep}/parts.log",
    localrule: True
    run:
        pipeline.render(steps.sweep_parts, wildcards, input, output, log)


rule report_page:
    """Assemble the report, and the summary that ends a run."""
    input:
        of_every_sweep(PARTS + "/{sweep}/parts.json"),
        of_every_sweep(PARTS + "/{sweep}/figures.json"),
        [f"{OUT}/figures/{name}.svg" for name in STUDY.figures],
        PARTS + "/agreement.json",
        PARTS + "/scatter.json",
        study=pipeline.study_file,
    output:
        report(update(OUT + "/report.html"), category="Report"),
        update(OUT + "/summary.txt"),
    log:
        LOGS + "/report.log",
    localrule: True
    run:
        pipeline.render(steps.report_page, wildcards, input, output, log)


rule explorer:
    """Assemble the page that shows any slice of the results."""
    input:
        of_every_sweep(PARTS + "/{sweep}/parts.json"),
        study=pipeline.study_file,
    output:
        report(update(OUT + "/explore.html"), category="Report"),
    log:
        LOGS + "/explorer.log",
    localrule: True
    run:
        pipeline.render(steps.explorer, wildcards, input, output, log)
