# A name for each stage. Forcing one forces the jobs that it stands for.


rule risk:
    input:
        stands_for=pipeline.files("risk"),
    """Every risk.nc."""
    localrule: True


rule solve:
    input:
        stands_for=pipeline.files("solve", "uncertainty"),
        also=pipeline.files("risk"),
    """Every NetCDF file."""
    localrule: True


rule tables:
    input:
        stands_for=pipeline.files("tables"),
    """Every table, and the workbook."""
    localrule: True


rule compare:
    input:
        stands_for=pipeline.files("compare"),
    """The comparison with the publications."""
    localrule: True


rule report:
    input:
        stands_for=pipeline.files("figures", "report"),
        also=pipeline.everything,
    """The pages and figures, and with them the whole study."""
    localrule: True
