"""What one reduced test comes to: its rows, its criteria, its figures and its findings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding
from crackfront.creep.judging.criteria import Criterion, criteria_of, front_doubts, unmet
from crackfront.creep.judging.findings import c_star_doubts, input_doubts
from crackfront.creep.judging.plausibility import record_doubts
from crackfront.creep.record.growth import Growth, initiation_time
from crackfront.creep.reduction.growth_law import fit_growth_law
from crackfront.creep.reduction.k_law import rows_for_k
from crackfront.creep.reduction.rates import Reduction
from crackfront.creep.reduction.validity import transition_time_of
from crackfront.materials.constitutive.laws import PARENT
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M


@dataclass(frozen=True, eq=False)
class Outcome:
    """`rates` are the standard rows, with their validity for K. `summary` is the test's row of `specimens`."""

    test: Growth
    rates: pd.DataFrame
    is_brittle: bool
    criteria: list[Criterion]
    summary: dict[str, Any]
    findings: list[Finding]

    @property
    def name(self) -> str:
        return self.test.setup.name

    @property
    def valid(self) -> pd.Series:
        """The rows that are valid for the test's own law, in K or in C*."""
        return self.rates["valid_k" if self.is_brittle else "valid"]

    @property
    def reasons(self) -> pd.Series:
        return self.rates["reason_k" if self.is_brittle else "reason"]


def judge(test: Growth, standard: Reduction, onset: float, crack_in: str = PARENT) -> Outcome:
    """`onset` is the growth, in mm, that defines initiation. `crack_in` names the metal at the crack."""
    setup, route, limits = test.setup, standard.route, standard.rules.limits
    rates = standard.rates_of(test)
    for_k, is_brittle = rows_for_k(test, rates, limits)
    rates = rates.join(for_k)
    criteria, law = criteria_of(test, rates, limits, is_brittle), fit_growth_law(rates)
    stress, initiation = route.material.reference_stress, initiation_time(test, onset)
    summary = {
        "specimen": setup.name,
        "load_N": setup.load,
        "initial_k_MPa_sqrt_m": setup.specimen.stress_intensity(setup.load) / SQRT_MM_PER_SQRT_M,
        "initial_load_ratio": setup.load / setup.specimen.reference_load(stress, route.state)
        if stress
        else np.nan,
        "initiation_time_h": np.nan if initiation is None else initiation,
        "transition_time_h": transition_time_of(rates, test, limits),
        "rows": len(rates),
        "valid_rows": int(rates["valid"].sum()),
        "D_mm_per_h": law.D if law else np.nan,
        "phi": law.phi if law else np.nan,
        "force_applied_h": test.record.force_applied,
        "dropped_rows": test.record.dropped_rows,
        "unused_columns": test.record.unused_columns,
        "duration_h": test.record.time[-1] - test.record.force_applied,
        "creep_brittle": is_brittle,
        "valid_k_rows": int(rates["valid_k"].sum()),
        "valid": not unmet(criteria),
        "reason": unmet(criteria),
        "type": setup.specimen.kind,
        "width_mm": setup.specimen.width,
        "thickness_mm": setup.specimen.thickness,
        "net_thickness_mm": setup.specimen.net_thickness,
        "temperature_C": np.nan if test.temperature is None else test.temperature,
        "crack_in": crack_in,
    }
    findings = [*test.record.findings, *test.findings, *front_doubts(setup)]
    findings += record_doubts(test, rates, initiation or np.nan, onset)
    findings += input_doubts(test, rates, summary)
    findings += [] if is_brittle else c_star_doubts(test, rates, summary["transition_time_h"])
    findings += [*setup.specimen.handbook_doubts(), *setup.specimen.loading_doubts(route.state)]
    return Outcome(test, rates, is_brittle, criteria, summary, findings)
