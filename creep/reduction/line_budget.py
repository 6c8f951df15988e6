"""The uncertainty of a least-squares line whose points share errors, in the manner of the GUM.

With X the design matrix, an error that moves x by dx and y by dy moves the intercept and the slope by

    (X'X)^-1 X' (dy - slope dx).

An error of one test moves that test's points together, and one of the series moves all. So neither averages away.
The scatter between specimens is one more error of each test. Its size follows from the tests' mean residuals, by the
method of moments, with Satterthwaite's degrees of freedom. Each source takes its own Student factor, which errs on
the wide side where one of them rests on few tests.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Indices

ROWS, SPECIMENS = "scatter of rows", "scatter of specimens"
_NOTHING = 1e-9


class Error(NamedTuple):
    """What one standard uncertainty of a source does to each point."""

    x: Floats
    y: Floats
    is_shared: bool
    """By all tests, and not only by the points of one."""


@dataclass(frozen=True, eq=False)
class LineBudget:
    """By source: the covariance of intercept and slope, and the degrees of freedom where they are finite."""

    covariances: dict[str, Floats]
    freedoms: dict[str, float]
    scatter: float
    """The standard deviation of y between specimens; NaN if it is neither given nor shown by the tests."""

    def parts(self, weights: Any) -> dict[str, float]:
        """The standard uncertainty of weights[0] intercept + weights[1] slope, by source."""
        weights = np.asarray(weights, dtype=float)
        return {name: max(weights @ each @ weights, 0.0) ** 0.5 for name, each in self.covariances.items()}

    def half_width(self, weights: Any, new_specimen: bool = False) -> float:
        """Of the 95 % interval of that sum, or of one more specimen about it."""
        parts = self.parts(weights)
        if new_specimen:
            parts[SPECIMENS] = float(np.hypot(parts.get(SPECIMENS, 0.0), self.scatter))
        factors = scipy.special.stdtrit([self.freedoms.get(name, np.inf) for name in parts], 0.975)
        return float(np.linalg.norm(factors * list(parts.values())))


def line_budget(
    x: Floats,
    y: Floats,
    tests: Indices,
    errors: Mapping[str, Error],
    scatter: float | None = None,
    overlap: int = 1,
) -> LineBudget:
    """`tests` numbers the test of each point. `overlap` points in a row count as one independent point."""
    design = np.column_stack([np.ones(x.size), x])
    solver = np.linalg.pinv(design)
    coefficients = solver @ y
    residuals = y - design @ coefficients
    _, tests, counts = np.unique(tests, return_inverse=True, return_counts=True)

    def by_test(values: Floats) -> Floats:
        return np.array([np.bincount(tests, row) for row in np.atleast_2d(values)])

    covariances, freedoms = dict[str, Floats](), dict[str, float]()
    for name, error in errors.items():
        moved = by_test(solver * (error.y - coefficients[1] * error.x))
        moved = moved.sum(axis=1, keepdims=True) if error.is_shared else moved
        covariances[name] = moved @ moved.T

    means = by_test(residuals)[0] / counts
    if (spare := x.size - counts.size - 1) > 0:
        variance = np.sum((residuals - means[tests]) ** 2) / spare
        covariances[ROWS], freedoms[ROWS] = overlap * variance * solver @ solver.T, max(spare / overlap, 1)
    per_offset = by_test(solver)
    # What is left in the tests' mean residuals of a unit offset of each test, once the line has followed it.
    left = np.eye(counts.size) - (by_test(design.T) / counts).T @ per_offset
    if scatter is None and (size := np.sum(left**2)) > _NOTHING:
        scatter = (means @ means / size) ** 0.5
        freedoms[SPECIMENS] = float(size**2 / np.sum((left @ left.T) ** 2))
    if scatter is not None:
        covariances[SPECIMENS] = scatter**2 * per_offset @ per_offset.T
    return LineBudget(covariances, freedoms, np.nan if scatter is None else float(scatter))
