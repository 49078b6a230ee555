# A name for each stage. Forcing one forces the jobs that it stands for.


rule risk:
    """Every risk.nc."""
    input:
        stands_for=pipeline.files("risk"),


rule solve:
    """Every NetCDF file."""
    input:
        stands_for=pipeline.files("solve", "uncertainty"),
        also=pipeline.files("risk"),


rule tables:
    """Every table, and the workbook."""
    input:
        stands_for=pipeline.files("tables"),


rule compare:
    """The comparison with the publications."""
    input:
        stands_for=pipeline.files("compare"),


rule report:
    """The pages and figures, and with them the whole study."""
    input:
        stands_for=pipeline.files("figures", "report"),
        also=pipeline.everything,
