# For `snakemake --software-deployment-method conda`. The versions are those of requirements.lock.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - arviz==0.23.4
      - filelock==4.6.1
      - gensim==4.4.0
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - jinja2==3.1.6
      - lark==1.3.1
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - platformdirs==4.15.1
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pygments==2.21.0
      - pypdfium2==5.15.2
      - pystemmer==3.1.0
      - python-calamine==0.10.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - typer==0.29.4
      - xarray==2026.9.0
      - xlsxwriter==3.3.6
