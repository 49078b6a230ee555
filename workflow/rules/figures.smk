rule sweep_figures:
    """The figures that a sweep gets from its own axes, and their list."""
    input:
        sweep_results,
        study=pipeline.study_file,
    output:
        update(f"{PARTS}/{{sweep}}/figures.json"),
    log:
        f"{LOGS}/{{sweep}}/figures.log",
    localrule: True
    run:
        pipeline.render(steps.sweep_figures, wildcards, input, output, log)


rule declared_figure:
    """A figure that the study declares."""
    input:
        lambda wildcards: pipeline.results(STUDY.figures[wildcards.figure].sweep),
        study=pipeline.study_file,
    output:
        report(update(f"{OUT}/figures/{{figure}}.svg"), category="Figures"),
    log:
        f"{LOGS}/figures/{{figure}}.log",
    wildcard_constraints:
        figure=one_of(STUDY.figures),
    localrule: True
    run:
        pipeline.render(steps.declared_figure, wildcards, input, output, log)


rule scatter_figures:
    """Computed against printed values, and the list of those figures."""
    input:
        f"{PARTS}/agreement.json",
        study=pipeline.study_file,
    output:
        update(f"{PARTS}/scatter.json"),
    log:
        f"{LOGS}/scatter.log",
    localrule: True
    run:
        pipeline.render(steps.scatter_figures, wildcards, input, output, log)


rule listed_figure:
    """Names a figure of either list. Which there are depends on the results."""
    input:
        pipeline.maker_of,
    output:
        report(update(f"{OUT}/{{file}}"), category="Figures"),
    wildcard_constraints:
        file=rf"figures/(?:{one_of(STUDY.sweeps)}|computed\.printed)\.[^/]+\.svg",
    localrule: True
    run:
        pipeline.require_made(wildcards.file)
