"""The one place that imports the finite element stack."""

from typing import Any

from crackfront.common.machine.processes import stack_imports

with stack_imports():
    import basix
    import basix.ufl
    import dolfinx
    import ufl
    from dolfinx import fem
    from mpi4py import MPI
    from petsc4py import PETSc

__all__ = ["MPI", "PETSc", "basix", "dolfinx", "fem", "petsc_assembly", "ufl"]


def petsc_assembly() -> Any:
    """`dolfinx.fem.petsc`, which is slow to import and which MUMPS alone needs."""
    with stack_imports():
        import dolfinx.fem.petsc

    return dolfinx.fem.petsc
