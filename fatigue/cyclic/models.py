"""The life models that a series of tests without holds can calibrate."""

from dataclasses import replace

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.regression import fit_linear
from crackfront.fatigue.calibration import Constants, LifeModel, fit_logarithms
from crackfront.fatigue.cyclic.strain_life import CyclicCurve, StrainLife
from crackfront.fatigue.power_laws import COFFIN_MANSON, fit_power_law, power_law_model

_PARTS = ("stress_amplitude_MPa", "plastic_strain_amplitude", "modulus_MPa")


def with_strain_parts(table: pd.DataFrame, modulus: float | None) -> pd.DataFrame:
    """Fill in whichever of the modulus and the plastic strain follows from the other, and the mean stress."""
    table = table.copy()
    if modulus is not None:
        table["modulus_MPa"] = modulus
    if {"max_stress_MPa", "stress_amplitude_MPa"} <= set(table) and "mean_stress_MPa" not in table:
        table["mean_stress_MPa"] = table["max_stress_MPa"] - table["stress_amplitude_MPa"]
    if not {"strain_amplitude", "stress_amplitude_MPa"} <= set(table):
        return table
    strain, stress = table["strain_amplitude"], table["stress_amplitude_MPa"]
    if "modulus_MPa" in table and "plastic_strain_amplitude" not in table:
        table["plastic_strain_amplitude"] = (strain - stress / table["modulus_MPa"]).clip(lower=0)
        table["plastic_strain_range"] = 2 * table["plastic_strain_amplitude"]
    elif "plastic_strain_amplitude" in table and "modulus_MPa" not in table:
        table["modulus_MPa"] = (stress / (strain - table["plastic_strain_amplitude"])).median()
    if "modulus_MPa" in table and not 5e3 < (typical := table["modulus_MPa"].median()) < 1e6:
        raise InputError(
            f"the modulus, as given or as the strains imply it, is {typical:.4g} MPa",
            remedy="Give it in MPa, and check which strains are in percent",
        )
    return table


def fit_cyclic_curve(tests: pd.DataFrame) -> CyclicCurve:
    """ln stress amplitude regressed on ln plastic strain amplitude, over the tests that yield."""
    stress, plastic, modulus = (
        tests.loc[(tests[list(_PARTS)] > 0).all(axis="columns"), list(_PARTS)].to_numpy().T
    )
    line = fit_linear(np.log(stress), np.log(plastic))
    if line.slope <= 0:
        raise InputError(
            "the stress amplitude does not rise with the plastic strain", remedy="Check the columns"
        )
    return CyclicCurve(float(modulus.mean()), float(np.exp(line.intercept)), line.slope)


def strain_life_of(constants: Constants) -> StrainLife:
    return StrainLife(*(constants[key] for key in ("modulus_MPa", "sigma_f_MPa", "b", "epsilon_f", "c")))


def _fit_strain_life(tests: pd.DataFrame) -> Constants:
    reversals = 2 * tests["cycles"]
    sigma_f, b = fit_power_law(tests["stress_amplitude_MPa"], reversals)
    epsilon_f, c = fit_power_law(tests["plastic_strain_amplitude"], reversals)
    modulus = float(tests["modulus_MPa"].mean())
    return {"modulus_MPa": modulus, "sigma_f_MPa": sigma_f, "b": b, "epsilon_f": epsilon_f, "c": c}


def _fit_morrow(tests: pd.DataFrame) -> Constants:
    """stress amplitude = (sigma_f - mean stress) (2N)^b, so that the tests' own mean stress counts once."""
    constants = _fit_strain_life(tests)
    amplitude, mean = tests["stress_amplitude_MPa"].to_numpy(), tests["mean_stress_MPa"].to_numpy()
    if not mean.any():
        return constants
    sigma_f, slope = fit_logarithms(
        lambda x: ((x[0] - mean) / amplitude) ** (1 / x[1]) / 2,
        [[constants["sigma_f_MPa"] + max(mean.max(), 0), -constants["b"]]],
        tests["cycles"],
    )
    return constants | {"sigma_f_MPa": float(sigma_f), "b": -float(slope)}


def _morrow_life(constants: Constants, rows: pd.DataFrame) -> Floats:
    mean = rows["mean_stress_MPa"].where(rows["mean_stress_MPa"] < constants["sigma_f_MPa"])
    return strain_life_of(constants).cycles(rows["strain_amplitude"], mean)


def _fit_swt(tests: pd.DataFrame) -> Constants:
    """Basquin's law is fitted to sqrt(max stress x amplitude), the equivalent fully reversed amplitude."""
    amplitude = tests["stress_amplitude_MPa"]
    equivalent = np.sqrt((amplitude + tests["mean_stress_MPa"]).clip(lower=0) * amplitude)
    if not equivalent.all():
        raise InputError("a test has no tensile stress", remedy="Leave it out")
    curve = fit_cyclic_curve(tests)
    constants = _fit_strain_life(tests.assign(stress_amplitude_MPa=equivalent))
    return constants | {"k_prime_MPa": curve.k_prime, "n_prime": curve.n_prime}


def _swt_life(constants: Constants, rows: pd.DataFrame) -> Floats:
    curve = CyclicCurve(constants["modulus_MPa"], constants["k_prime_MPa"], constants["n_prime"])
    strain = rows["strain_amplitude"].to_numpy()
    peak = curve.stress_amplitude(strain) + rows["mean_stress_MPa"].to_numpy()
    return strain_life_of(constants).swt_cycles(strain, peak)


_STRAIN_LIFE = LifeModel(
    "strain_life",
    "strain-life",
    ("strain_amplitude",),
    _fit_strain_life,
    lambda constants, rows: strain_life_of(constants).cycles(rows["strain_amplitude"]),
    needs=_PARTS,
)
_CORRECTED = replace(_STRAIN_LIFE, optional=("mean_stress_MPa",))
MODELS = (
    _STRAIN_LIFE,
    replace(_CORRECTED, name="morrow", title="Morrow", fit=_fit_morrow, life=_morrow_life),
    replace(_CORRECTED, name="swt", title="Smith-Watson-Topper", fit=_fit_swt, life=_swt_life),
    COFFIN_MANSON,
    power_law_model("energy_life", "energy-life", "loop_energy_MJ_per_m3", "_MJ_per_m3"),
    power_law_model("total_strain", "total strain power law", "strain_amplitude"),
)
