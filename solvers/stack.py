"""The one place that imports the finite element stack."""

from crackfront.common.processes import wheel_imports

with wheel_imports():
    import basix
    import basix.ufl
    import dolfinx
    import dolfinx.fem.petsc
    import ufl
    from dolfinx import fem
    from mpi4py import MPI
    from petsc4py import PETSc

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "fem", "ufl"]
