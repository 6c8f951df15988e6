"""Fits the constants of the predicted transient: python -m crackfront.validation.tables.transient_calibration

The holds take about 20 minutes on two cores, and are stored. The fit takes two more.
"""

from dataclasses import asdict, astuple, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from crackfront.common.arrays import Floats
from crackfront.creep.prediction.curves import Curves
from crackfront.creep.prediction.head_start import FITTED, Constants
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import creep_along, creep_displacement
from crackfront.creep.prediction.stationary import stationary_curves
from crackfront.creep.prediction.transient import Transient
from crackfront.validation.tables.transient_holds import CALIBRATION, Family, solved_holds

_COUNTS: dict[Family, int] = {"plane": 480, "solid": 36, "heavy": 150}
_WEIGHTS = {"plane": 1.0, "solid": 1.0, "heavy": 0.4}  # the form follows heavy yielding least well
_CREEP_WEIGHT = 0.7
_NORM = 3  # above 2, as the worst errors matter most


def log_errors(plan: Plan, rows: pd.DataFrame, curves: Curves, constants: Constants) -> Floats:
    """Of C(t) and of the creep part of the opening, weighted."""
    exponents, loaded = [term.n for term in plan.creep_terms], curves.transient.loaded
    transient = Transient(plan.setup.specimen, plan.state, curves.crack, exponents, loaded, constants)
    curves = replace(curves, transient=transient)
    creep = creep_along(plan, curves, np.append(0, rows["time_h"]))
    ours = np.array([creep.c_t, creep_displacement(plan, curves, creep)])[:, 1:]
    errors = np.log(ours / [rows["c_t_N_per_mm_h"], rows["opening_creep_mm"]])
    return np.nan_to_num(errors * [[1.0], [_CREEP_WEIGHT]]).ravel()


def calibrated() -> Constants:
    holds = [
        (family, plan, rows, stationary_curves(plan, np.append(0, rows["time_h"])))
        for family, plan, rows in solved_holds(CALIBRATION, _COUNTS)
    ]

    def residuals(logs: Floats) -> Floats:
        constants = Constants(*np.exp(logs))
        errors = np.concatenate(
            [
                _WEIGHTS[family] * log_errors(plan, rows, curves, constants)
                for family, plan, rows, curves in holds
            ]
        )
        return np.sign(errors) * np.abs(errors) ** (_NORM / 2)

    return Constants(*np.exp(least_squares(residuals, np.log(astuple(FITTED)), ftol=3e-3).x))


if __name__ == "__main__":
    for name, value in asdict(calibrated()).items():
        print(f"{name} = {value:.3g}")
