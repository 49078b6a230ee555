rule sweep_parts:
    """A sweep's share of the report, the explorer and the workbook."""
    input:
        sweep_results,
        study=pipeline.study_file,
    output:
        update(f"{PARTS}/{{sweep}}/parts.json"),
    log:
        f"{LOGS}/{{sweep}}/parts.log",
    localrule: True
    run:
        pipeline.render(steps.sweep_parts, wildcards, input, output, log)


rule report_page:
    """Assemble the report, and the summary that ends a run."""
    input:
        of_every_sweep(f"{PARTS}/{{sweep}}/parts.json"),
        of_every_sweep(f"{PARTS}/{{sweep}}/figures.json"),
        [f"{OUT}/figures/{name}.svg" for name in STUDY.figures],
        f"{PARTS}/agreement.json",
        f"{PARTS}/scatter.json",
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/report.html"), category="Report"),
        update(f"{OUT}/summary.txt"),
    log:
        f"{LOGS}/report.log",
    localrule: True
    run:
        pipeline.render(steps.report_page, wildcards, input, output, log)


rule explorer:
    """Assemble the page that shows any slice of the results."""
    input:
        of_every_sweep(f"{PARTS}/{{sweep}}/parts.json"),
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/explore.html"), category="Report"),
    log:
        f"{LOGS}/explorer.log",
    localrule: True
    run:
        pipeline.render(steps.explorer, wildcards, input, output, log)
