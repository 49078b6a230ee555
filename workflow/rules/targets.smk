# A name for each stage. Forcing or omitting one does so to the jobs that it stands for.
# Its output is for a user's rule that follows a whole stage: `input: rules.solve.output`.


rule risk:
    """Every risk.nc."""
    input:
        stands_for=pipeline.files("risk"),
    output:
        touch(f"{OUT}/.riskcore/stages/risk"),
    localrule: True


rule solve:
    """Every NetCDF file."""
    input:
        stands_for=pipeline.files("solve", "uncertainty"),
        also=pipeline.files("risk"),
    output:
        touch(f"{OUT}/.riskcore/stages/solve"),
    localrule: True


rule tables:
    """Every table, and the workbook."""
    input:
        stands_for=pipeline.files("tables"),
    output:
        touch(f"{OUT}/.riskcore/stages/tables"),
    localrule: True


rule compare:
    """The comparison with the publications."""
    input:
        stands_for=pipeline.files("compare"),
    output:
        touch(f"{OUT}/.riskcore/stages/compare"),
    localrule: True


rule report:
    """The pages and figures, and with them the whole study."""
    input:
        stands_for=pipeline.files("figures", "report"),
        also=pipeline.everything,
    output:
        touch(f"{OUT}/.riskcore/stages/report"),
    localrule: True


rule left_behind:
    """Refuses a file of an earlier study, which Snakemake would take for one that needs no rule."""
    input:
        pipeline.refuse,
    output:
        f"{OUT}/{{file}}",
    wildcard_constraints:
        file=one_of(pipeline.left_behind()),
