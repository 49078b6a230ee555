rule sweep_agreement:
    """A sweep's answers to the published cells that it covers."""
    input:
        sweep_results,
        study=pipeline.study_file,
    output:
        update(f"{OUT}/{{sweep}}/agreement.json"),
    log:
        f"{LOGS}/{{sweep}}/agreement.log",
    localrule: True
    run:
        pipeline.render(steps.sweep_agreement, wildcards, input, output, log)


rule agreement:
    """Score the whole study against the publications."""
    input:
        of_every_sweep(f"{OUT}/{{sweep}}/agreement.json"),
        study=pipeline.study_file,
    output:
        update(f"{PARTS}/agreement.json"),
    log:
        f"{LOGS}/agreement.log",
    localrule: True
    run:
        pipeline.render(steps.agreement, wildcards, input, output, log)


rule agreement_file:
    """Names a file that `agreement` writes only if the study covers a published cell."""
    input:
        pipeline.maker_of,
    output:
        update(f"{OUT}/{{file}}"),
    wildcard_constraints:
        file=r"agreement\.(?:md|csv|json)",
    localrule: True
    run:
        pipeline.require_made(wildcards.file)
