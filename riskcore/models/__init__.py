"""The risk models. They know nothing of files, dask or Snakemake."""
