"""Holding a table of tests, and the models calibrated on it, against themselves and against physics."""

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.fatigue.calibration import Calibration
from crackfront.fatigue.conditions import HALVES

_STRAY = 3.0  # a factor on life beyond the scatter of repeated tests, for which a factor 2 is usual
_POOR_FORECAST = 2.0


def contradictions(table: pd.DataFrame) -> list[Finding]:
    """Warnings about columns that disagree, as they do where a range is taken for an amplitude."""
    rows = table.reindex(columns=[*table.columns.union(_COMPARED)])
    stress, strain = rows["stress_amplitude_MPa"], rows["strain_amplitude"]
    elastic = stress / rows["modulus_MPa"]
    box = 4 * stress * strain
    faults = {
        f"{whole} is not twice {half}": (rows[whole] - 2 * rows[half]).abs() > 0.2 * rows[whole]
        for half, whole in HALVES
    } | {
        "the peak stress is not the mean plus the amplitude": (
            (rows["max_stress_MPa"] - rows["mean_stress_MPa"] - stress).abs() > 0.1 * stress
        ),
        "stress over modulus exceeds the total strain": elastic > 1.15 * strain,
        "the elastic and plastic strains do not add up to the total": (
            (elastic + rows["plastic_strain_amplitude"] - strain).abs() > 0.2 * strain
        )
        & (elastic <= 1.15 * strain),
        "the loop energy exceeds stress range times strain range": rows["loop_energy_MJ_per_m3"] > box,
        "the creep strain exceeds the inelastic strain range": (
            rows["creep_strain_range"] > 1.02 * rows["plastic_strain_range"]
        ),
        "the mean stress of the hold exceeds the peak stress": (
            rows["stress_time_integral_MPa_s"] > 1.05 * 60 * rows["hold_min"] * rows["max_stress_MPa"]
        ),
    }
    return [
        warning(
            "columns-disagree",
            f"In {found.sum()} test(s), first {found.idxmax()}, {fault}. "
            "Check which columns are ranges and which amplitudes, and their units.",
        )
        for fault, found in faults.items()
        if found.any()
    ]


_COMPARED = [
    *(name for pair in HALVES for name in pair),
    *("modulus_MPa", "max_stress_MPa", "mean_stress_MPa", "loop_energy_MJ_per_m3"),
    *("creep_strain_range", "stress_time_integral_MPa_s", "hold_min"),
]


def poor_forecasts(calibration: Calibration) -> list[Finding]:
    """Warnings where the model cannot give back a test that was left out of its fit."""
    title, tests = calibration.model.title, calibration.tests
    errors = np.abs(np.log(calibration.forecast / tests[calibration.model.response])).dropna()
    if errors.empty:
        return [
            warning(
                "no-spare-test",
                f"No test is spare to check the {title} model: it passes through them all, right or wrong. "
                "Add a test.",
            )
        ]
    if (typical := np.exp(np.sqrt(np.mean(errors**2)))) > _POOR_FORECAST or errors.max() > np.log(_STRAY):
        return [
            warning(
                "poor-forecasts",
                f"The {title} model misses a test that is left out of its fit by a factor {typical:.2g} (r.m.s.), "
                f"and {errors.idxmax()} by {np.exp(errors.max()):.2g}. Look for a slip, or an unmarked run-out.",
            )
        ]
    return []


def unusual(name: str, value: float, low: float, high: float) -> list[Finding]:
    if low <= value <= high:
        return []
    return [
        warning(
            "constant-unusual",
            f"{name} is {value:.3g}, where metals give {low:g} to {high:g}: check the columns and their units.",
        )
    ]
