"""Running a study.

What is out of date: `plan`, `folder`, `run`. Bringing it up to date: `steps`, `maker`, `renderers`,
`placement`. Snakemake: `launch` starts it, and its rules call `workflow`.
"""
