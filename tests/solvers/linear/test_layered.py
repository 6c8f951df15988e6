"""The fused kernels against dolfinx's own matrix, and the plane factors against the direct solver."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse

from crackfront.materials.constitutive.laws import Hardening, Material
from crackfront.meshing.density import Density
from crackfront.solvers.settings import Settings
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension

pytestmark = pytest.mark.fe

GROOVED = CompactTension(50, 25, 25, 0.2)
SMALL = Density(wedges=9, rings=6, outer_rings=3, tip_size=0.03, layers=3)
STEEL = Material(160_000, 0.3, Hardening([140, 200, 450], [0, 0.02, 0.3]))


def with_random_moduli(dimension, threads=1):
    from crackfront.meshing.build import build_mesh
    from crackfront.solvers.discretisation import Discretisation
    from crackfront.solvers.linear.tangent import Tangent
    from crackfront.solvers.stack import fem

    model = Discretisation(build_mesh(GROOVED, dimension, SMALL))
    roots = np.random.default_rng(0).normal(size=(len(model.weights), model.components, model.components))
    tangent = Tangent(model, threads)
    tangent.set(roots @ roots.transpose(0, 2, 1))
    model.tangent.x.array[:] = tangent.values.ravel()
    return model, tangent, fem.assemble_matrix(model.tangent_form, bcs=model.restraints)


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_product_and_the_triangle_are_those_of_dolfinxs_matrix(dimension, monkeypatch):
    from crackfront.solvers.linear.triangle import upper_triangle

    monkeypatch.setattr("crackfront.solvers.linear.tangent._CELLS_FOR_A_THREAD", {dimension: 1})
    model, tangent, matrix = with_random_moduli(dimension, threads=3)
    vector = np.random.default_rng(1).normal(size=model.size) * model.free
    expected = matrix.to_scipy() @ vector
    np.testing.assert_allclose(tangent.times(vector), expected, atol=1e-11 * abs(expected).max())
    take, starts, columns = upper_triangle(matrix, dimension)
    ours = scipy.sparse.csr_array((matrix.data[take], columns, starts))
    assert abs(ours - scipy.sparse.triu(matrix.to_scipy())).max() == 0


def test_each_plane_matrix_is_the_galerkin_product():
    from crackfront.solvers.linear.section import Section, mode_profiles, plane_profiles

    model, tangent, matrix = with_random_moduli(3)
    section, whole = Section(model), matrix.to_scipy().tocsr()
    for profile in (*mode_profiles(model.mesh.front_positions, 2), *plane_profiles(SMALL.layers)):
        rows, columns, values = section.spread(profile, model.free.reshape(-1, 3))
        spread = scipy.sparse.csr_array((values, (rows, columns)), shape=(model.size, section.size))
        expected = scipy.sparse.triu(spread.T @ whole @ spread)
        ours = scipy.sparse.csr_array((section.matrix(tangent, profile), section.columns, section.starts))
        assert abs(ours - expected).max() < 1e-11 * abs(expected).max()


def solved(specimen, solver="auto", threads=1, density=SMALL):
    from crackfront.analyses.response import run_analysis

    settings = Settings("3d", "incremental", density=density, linear_solver=solver)
    response = run_analysis(
        specimen, STEEL, settings, [1.3 * specimen.reference_load(140, "3d")], threads=threads
    )
    return response.table[["J_N_per_mm", "opening_mm", "J_mid_N_per_mm"]].to_numpy(), response.effort


@pytest.fixture(scope="module")
def layered():
    return solved(GROOVED)


@pytest.mark.parametrize("specimen", [replace(GROOVED, thickness=1), CentreCracked(50, 10, 60)])
def test_plane_factors_give_the_direct_result_for_thin_and_thick(specimen):
    (ours, effort), (direct, _) = solved(specimen), solved(specimen, "mumps")
    assert effort["linear_solver"] == "layered"
    np.testing.assert_allclose(ours, direct, rtol=1e-3)


def test_iterations_do_not_grow_with_the_layers_or_the_threads(layered):
    results, effort = solved(GROOVED, threads=3)
    assert effort == layered[1]
    np.testing.assert_allclose(results, layered[0], rtol=1e-9)
    assert (
        solved(GROOVED, density=replace(SMALL, layers=12))[1]["cg_iterations"] < 1.3 * effort["cg_iterations"]
    )


def test_the_direct_solver_takes_over_if_memory_allows(layered, monkeypatch):
    from crackfront.solvers.linear.solver import NotConvergedError

    monkeypatch.setattr("crackfront.solvers.linear.solver._LAYERED_COST", 0)
    results, effort = solved(GROOVED)
    assert effort["linear_solver"] in ("pardiso", "mumps")
    np.testing.assert_allclose(results, layered[0], rtol=1e-3)
    monkeypatch.setattr("crackfront.solvers.linear.solver.memory_available", lambda: 0.0)
    with pytest.raises(NotConvergedError, match="memory"):
        solved(GROOVED)
