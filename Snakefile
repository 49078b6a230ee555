# study ─▶ {sweep}/risk.nc ─▶ {sweep}/limits.nc ─▶ tables, figures, agreement ─▶ report.html


include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/pages.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        pipeline.everything,
