"""A predicted test as a table, with the rows that its reduction would find valid."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.creep.prediction.life import Course, grow
from crackfront.creep.prediction.ligament import reference_stress
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import displacements_along
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.validity import reasons
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus

C_STAR = "c_star_N_per_mm_h"
_EARLIEST = 1e-7  # of the life: rows before it serve the integration alone


@dataclass(frozen=True, eq=False)
class Forecast:
    plan: Plan
    course: Course
    history: pd.DataFrame
    transition_time: float

    @property
    def initiation_time(self) -> float:
        return self.course.time_at(self.plan.onset)

    def summary(self) -> dict[str, float | str]:
        """The valid stretch runs from the first valid row to the last. With none, it is NaN and spans no decade."""
        valid = self.history[self.history["valid"]]
        return {
            "load_N": self.plan.setup.load,
            "life_h": math.nan if self.plan.law.is_range else self.course.life,
            "end": self.course.end.cause,
            "final_crack_length_mm": self.course.end.crack_length,
            "initiation_time_h": self.initiation_time,
            "transition_time_h": self.transition_time,
            "valid_from_h": valid["time_h"].min(),
            "valid_to_h": valid["time_h"].max(),
            "valid_from_mm": valid["crack_length_mm"].min(),
            "valid_to_mm": valid["crack_length_mm"].max(),
            "valid_decades": math.log10(valid[C_STAR].max() / valid[C_STAR].min()) if len(valid) else 0.0,
        }


def forecast(plan: Plan) -> Forecast:
    course, setup = grow(plan), plan.setup
    time, crack, creep = course.time, course.curves.crack, course.creep
    parts = displacements_along(plan, course.curves, time)
    k = setup.specimen.stress_intensity(setup.load, crack)
    rows = pd.DataFrame({"time_h": time, "load_N": setup.load, "crack_length_mm": crack})
    rows["displacement_mm"], rows[C_STAR] = parts.pop("displacement_mm"), creep.c_star
    rows = rows.join(parts).assign(
        da_dt_mm_per_h=course.growth_rate,
        c_t_N_per_mm_h=creep.c_t,
        k_MPa_sqrt_m=k / SQRT_MM_PER_SQRT_M,
        reference_stress_MPa=reference_stress(plan, crack),
    )
    rows = rows[(time == 0) | (time >= min(_EARLIEST * course.life, time[-2]))].reset_index(drop=True)
    # What is infinite at the instant of loading is given the value just after it.
    rows = rows.replace(np.inf, np.nan).bfill()
    with np.errstate(divide="ignore", invalid="ignore"):
        rows["creep_share"] = np.gradient(rows["creep_mm"]) / np.gradient(rows[list(parts)].sum(axis=1))
    failed, transition = _failed_criteria(plan, rows)
    rows["valid"], rows["reason"] = ~failed.any(axis=1), reasons(failed)
    rows["in_law_range"] = rows[C_STAR].between(*plan.law.c_star_range) if plan.law.c_star_range else None
    return Forecast(plan, course, rows, transition)


def _failed_criteria(plan: Plan, rows: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The criteria of a reduction that a flawless record can fail, and the test's transition time."""
    limits, specimen = plan.limits, plan.setup.specimen
    modulus = effective_modulus(plan.material.modulus, plan.material.poisson, plan.state)
    own = parameters.transition_time(
        rows["k_MPa_sqrt_m"] * SQRT_MM_PER_SQRT_M, modulus, plan.creep_exponent, rows[C_STAR]
    )
    creeping = rows["creep_share"] >= limits.min_creep_share
    transition = float((own[creeping] if creeping.any() else own).max())
    extension = (rows["crack_length_mm"] - specimen.crack_length).round(9)
    travel = limits.max_displacement_ratio
    failed = {
        f"creep share below {limits.min_creep_share:g}": ~creeping,
        "before the transition time": rows["time_h"] <= transition,
        f"crack extension below {limits.min_extension:g} mm": extension < limits.min_extension,
        f"displacement above {travel:g} W": rows["displacement_mm"] > travel * specimen.span,
    }
    return pd.DataFrame(failed), transition
