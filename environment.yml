# For macOS and for Linux on other processors, where the dolfinx wheel does not exist. UNTESTED.
#   conda env create -f environment.yml && conda activate crackfront && pip install --no-deps .
name: crackfront
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - c-compiler
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - petsc4py
  - python-gmsh
  - filelock
  - h5py
  - jinja2
  - matplotlib-base
  - meshio
  - numpy
  - openpyxl
  - pandas
  - pip
  - psutil
  - pydantic
  - pyvista
  - rich
  - scipy
  - typer
  - pip:
      - noto-cjk-sans-otc==0.0.1
      - typst>=0.15.2
