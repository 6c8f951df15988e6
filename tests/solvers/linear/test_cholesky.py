"""The plane problems' factors against LAPACK's, on patterns that no mesh would give."""

import numpy as np
import pytest
import scipy.sparse

from crackfront.solvers.linear.cholesky import CholeskySet

pytestmark = pytest.mark.fe  # for the compiler


def random_matrix(blocks, block, ties, seed):
    """Few `ties` leave it in several pieces, and many make it one dense front, wider than is allowed."""
    draw = np.random.default_rng(seed)
    tied = draw.random((blocks, blocks)) < ties / blocks
    mask = np.kron(tied | tied.T | np.eye(blocks, dtype=bool), np.ones((block, block), bool))
    whole = draw.normal(size=mask.shape) * mask
    whole += whole.T
    whole += np.diag(np.abs(whole).sum(axis=1) + 1)
    units = 10.0 ** draw.uniform(-20, 20, len(whole))
    pattern = scipy.sparse.csr_array(np.triu(mask))
    return whole, units, pattern, (units[:, None] * whole * units)[np.triu(mask)]


@pytest.mark.parametrize("block", [2, 3])
@pytest.mark.parametrize(("blocks", "ties"), [(1, 0), (60, 0.5), (150, 2), (40, 40)])
def test_a_solve_is_lapacks_in_both_precisions_and_any_units(blocks, block, ties):
    whole, units, pattern, values = random_matrix(blocks, block, ties, seed=blocks)
    factors, kept = CholeskySet(pattern.indptr, pattern.indices, block, 2), np.arange(len(whole)) % 7 != 1
    right_side, expected = np.cos(np.arange(len(whole))), np.zeros(len(whole))
    expected[kept] = np.linalg.solve(whole[kept][:, kept], right_side[kept])
    for tolerance in (1e-5, 1e-13):
        assert factors.factorise(1, values.copy(), kept)
        factors.solve(1, found := right_side * units)
        np.testing.assert_allclose(found * units, expected, atol=tolerance * abs(expected).max())
        assert factors.raise_precision() == (tolerance == 1e-5)


def test_a_matrix_that_is_not_positive_definite_is_refused():
    whole, _, pattern, _ = random_matrix(30, 3, 2, seed=0)
    whole[40, 41] = 2 * np.sqrt(whole[40, 40] * whole[41, 41])
    assert not CholeskySet(pattern.indptr, pattern.indices, 3, 1).factorise(0, whole[pattern.toarray()])
