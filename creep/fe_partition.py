"""The same slopes from finite elements at several crack lengths, which needs no Ramberg-Osgood fit.

Each crack is loaded afresh, so the plastic wake of a growing crack is left out, as in the handbook forms.
"""

import math

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.creep.mouth import at_gauge
from crackfront.creep.partition import Slopes
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Hardening, Material
from crackfront.solvers.settings import Plasticity
from crackfront.specimens.specimen import State

_FEWEST_CRACKS = 4
_LONGEST_STEP = 0.015  # of the span
_SHORTEST_REACH = 0.03
# The plastic part grows like an exponential of the crack length, but can be zero. This share of the
# elastic part, added before the logarithm and taken off after, keeps the spline tame there.
_FLOOR = 1e-3


def fe_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    """Derivatives of cubic splines through the logarithms of the elastic and plastic displacements."""
    solved, warnings = _solve(setup, material, state, crack_length)
    lengths = solved["crack_length"].to_numpy()
    known = np.where((crack_length > lengths[0] - 1e-9) & (crack_length < lengths[-1] + 1e-9), 1.0, np.nan)

    def through(values: pd.Series) -> Floats:
        """Two rows: the value and its slope."""
        spline = CubicSpline(lengths, np.log(values))
        value = known * np.exp(spline(crack_length * known))
        return np.stack([value, value * spline(crack_length, 1)])

    def floored(plastic: pd.Series, elastic: pd.Series) -> Floats:
        return through(plastic.clip(lower=0) + _FLOOR * elastic) - through(_FLOOR * elastic)

    gauge = setup.measured.measure
    total, plastic = solved[f"{gauge}_mm"], solved[f"{gauge}_plastic_mm"]
    slopes = through(total - plastic)[1], floored(plastic, total - plastic)[1]
    recorded = at_gauge(setup, total, solved[f"{setup.recorded.measure}_mm"]) if setup.recorded.arm else total
    ratio, turning = through(recorded / total)
    return Slopes(
        *slopes,
        floored(solved["J_plastic_N_per_mm"], solved["J_elastic_N_per_mm"])[0],
        ratio * (slopes[0] + slopes[1]) + turning * through(total)[0],
        "no finite element solution at this crack length",
        tuple(warnings),
    )


def _solve(setup: Setup, material: Material, state: State, needed: Floats) -> tuple[pd.DataFrame, list[str]]:
    from crackfront.analyses.response import solve_response  # the FE stack loads only here
    from crackfront.postprocess.results import FLAGS
    from crackfront.solvers.stepping import StoppedError

    specimen = setup.specimen
    lowest, highest = specimen.mesh_range
    last = float(np.clip(needed.max() / specimen.span, lowest + _SHORTEST_REACH, highest))
    first = float(np.clip(needed.min() / specimen.span, lowest, last - _SHORTEST_REACH))
    count = max(_FEWEST_CRACKS, math.ceil((last - first) / _LONGEST_STEP) + 1)
    theory: Plasticity = "incremental" if isinstance(material.plastic, Hardening) else "deformation"
    rows, warnings = list[pd.DataFrame](), []
    for length in np.linspace(first, last, count) * specimen.span:
        try:
            response = solve_response(specimen.with_crack(length), material, state, [setup.load], theory)
        except StoppedError as error:
            cause = str(error).split(". ")[0].rstrip(".")  # the solver's remedy is none for a finished test
            problem = f"the model with a crack of {length:.4g} mm did not reach the load: {cause}."
            if len(rows) < _FEWEST_CRACKS - 1:
                raise AnalysisError(f"In the finite element partition, {problem}") from error
            warnings.append(f"Longer cracks have no finite element result, since {problem}")
            break
        rows.append(response.table.assign(crack_length=length))
    solved = pd.concat(rows, ignore_index=True)
    for flag, meaning in FLAGS.items():
        # The pin's stretch does not change with the crack, so it has no slope.
        flagged = solved["crack_length"][solved["flags"].str.contains(flag)]
        if len(flagged) and flag != "pin_yields":
            warnings.append(f"In the finite element model with a crack of {flagged.min():.4g} mm, {meaning}.")
    return solved, warnings
