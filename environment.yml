# conda env create -f environment.yml && conda activate riskcore && pip install --no-deps .
name: riskcore
channels: [conda-forge, bioconda]
dependencies:
  - python>=3.11
  - pip
  - dask>=2025.1
  - distributed>=2025.1
  - filelock>=3.16
  - jinja2>=3.1
  - matplotlib>=3.9
  - netcdf4>=1.7.2
  - numba>=0.61
  - numpy>=2.0.1
  - pandas>=2.2.2
  - plotly>=6.0
  - psutil>=6.0
  - pyarrow>=17.0
  - pydantic>=2.11
  - pyproj>=3.7
  - python-calamine>=0.3
  - pyyaml>=6.0
  - rich>=13.9
  - scipy>=1.15
  - snakemake-minimal>=9.27,<10
  - typer>=0.18
  - xarray>=2025.1
  - xlsxwriter>=3.2
