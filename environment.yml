# What `make` takes from conda-forge; see docs/start/installing.md. scripts/setup reads this list, one package to a line.
# It adds MKL on x86-64 and Mesa on Linux, and pip then supplies the rest of pyproject.toml.
name: crackfront
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.12
  - pip
  - c-compiler
  - fenics-dolfinx=0.11
  - petsc=*=real*
  - mpich  # as in the wheel. Open MPI refuses root, and more ranks than cores
  - python-gmsh
  - occt=*=novtk*  # its other build brings Qt and FFmpeg
  - calculix
  # Compiled packages that share the libraries above.
  - h5py
  - matplotlib-base
  - numpy
  - pandas
  - scipy
