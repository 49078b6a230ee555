rule sweep_table:
    """A sweep's own table."""
    input:
        sweep_results,
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/{{sweep}}/table.md"), category="Sweeps"),
        update(f"{OUT}/{{sweep}}/table.csv"),
    log:
        f"{LOGS}/{{sweep}}/table.log",
    localrule: True
    run:
        pipeline.render(steps.sweep_table, wildcards, input, output, log)


rule key_table:
    """A table that the study declares."""
    input:
        lambda wildcards: pipeline.results(STUDY.tables[wildcards.table].sweep),
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/tables/{{table}}.md"), category="Key tables"),
        update(f"{OUT}/tables/{{table}}.csv"),
    log:
        f"{LOGS}/tables/{{table}}.log",
    wildcard_constraints:
        table=one_of(STUDY.tables),
    localrule: True
    run:
        pipeline.render(steps.key_table, wildcards, input, output, log)


rule workbook:
    """All the tables, for a spreadsheet."""
    input:
        of_every_sweep(f"{PARTS}/{{sweep}}/parts.json"),
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/tables.xlsx"), category="Report"),
    log:
        f"{LOGS}/workbook.log",
    localrule: True
    run:
        pipeline.render(steps.workbook, wildcards, input, output, log)


rule uncertainty_table:
    """Names a file that `sweep_table` writes only for an uncertain sweep."""
    input:
        pipeline.maker_of,
    output:
        update(f"{OUT}/{{file}}"),
    wildcard_constraints:
        file=rf"(?:{one_of(STUDY.sweeps)})/uncertainty-(?:limits|risk|effects)\.csv",
    localrule: True
    run:
        pipeline.require_made(wildcards.file)
