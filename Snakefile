include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/publish.smk"


rule all:
    default_target: True
    input:
        rules.report.output,
