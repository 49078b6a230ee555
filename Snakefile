include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/publish.smk"


rule all:
    default_target: True
    input:
        # Every stage, since Snakemake would not remake a missing intermediate file.
        rules.risk.output,
        rules.solve.output,
        rules.tables.output,
        rules.compare.output,
        rules.report.output,
