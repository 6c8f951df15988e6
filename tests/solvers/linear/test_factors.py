"""What PARDISO and MUMPS report, as the user hears it."""

import os
import subprocess
import sys

import numpy as np
import pytest

import crackfront
from crackfront import AnalysisError
from crackfront.specimens.ct import CompactTension

pytestmark = pytest.mark.fe


@pytest.fixture(scope="module")
def model():
    from crackfront.meshing.build import build_mesh
    from crackfront.solvers.discretisation import Discretisation

    return Discretisation(build_mesh(CompactTension(50, 25, 25), 2, "coarse"))


def tangent_of(model, coupling=0.0):
    """A unit tangent, which a `coupling` above 1 makes indefinite."""
    from crackfront.solvers.linear.tangent import Tangent

    moduli, tangent = np.eye(model.components), Tangent(model)
    moduli[0, 1] = moduli[1, 0] = coupling
    tangent.set(np.tile(moduli, (len(model.weights), 1, 1)))
    return tangent


def test_pardiso_works_with_64_bit_integers(case):
    path = case(analysis={"linear_solver": "pardiso", "tolerance": 1e-8})
    program = "import crackfront, sys; print(crackfront.solve(sys.argv[1]).table['J_N_per_mm'][1])"
    environment = os.environ | {"MKL_INTERFACE_LAYER": "ILP64"}
    j = float(subprocess.check_output([sys.executable, "-c", program, path], env=environment))
    by_mumps = crackfront.solve(case(analysis={"linear_solver": "mumps", "tolerance": 1e-8}))
    assert j == pytest.approx(by_mumps.table["J_N_per_mm"][1], rel=1e-6)


def test_pardiso_tells_an_indefinite_matrix_from_bad_input(model):
    from crackfront.solvers.linear.pardiso import PardisoFactors

    factors = PardisoFactors(model, tangent_of(model, 1.5), single=False)
    assert not factors.factorise()
    factors._settings[26] = 1  # PARDISO's own check of the matrix
    factors._columns[[0, 1]] = factors._columns[[1, 0]]
    with pytest.raises(AnalysisError, match=r"error -1: inconsistent input"):
        factors._call(11)


@pytest.mark.parametrize("status", [-1, -4])
def test_a_failed_solve_of_pardiso_is_an_error(model, monkeypatch, status):
    from crackfront.solvers.linear.pardiso import PardisoFactors, mkl

    factors = PardisoFactors(model, tangent_of(model), single=False)
    assert factors.factorise()
    monkeypatch.setattr(mkl(), "pardiso", lambda *arguments: setattr(arguments[-1]._obj, "value", status))
    with pytest.raises(AnalysisError, match=rf"solve failed \(error {status}"):
        factors.stages[0](np.ones(model.size))


@pytest.mark.parametrize("plain", [False, True])
def test_mumps_takes_more_workspace_and_then_says_so(model, monkeypatch, plain):
    from crackfront.solvers.linear import mumps

    def solution(*margins):
        monkeypatch.setattr(mumps, "_MARGINS", margins)
        factors = mumps.MumpsFactors(model, tangent_of(model), plain)
        assert factors.factorise()
        return factors.stages[0](np.ones(model.size))

    np.testing.assert_allclose(solution(-90, 100), solution(None), rtol=1e-6, atol=1e-6)
    with pytest.raises(AnalysisError, match="too little workspace"):
        solution(-95, -90)
