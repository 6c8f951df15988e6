"""Hong and Nam's cavitation model and its hold-time law (Nam et al. 1994, eqs. 7, 7' and 22)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive
from crackfront.common.regression import fit_linear
from crackfront.fatigue.calibration import Constants, LifeModel
from crackfront.fatigue.conditions import require_fraction

GAS_CONSTANT = 8.314462618e-3  # kJ/(mol K)
HOLD_EXPONENT = -0.4

# The paper's tests have Q/RT from 23 to 29; the same tests with Celsius read as kelvin have 33 to 43.
_FROZEN = 32.0
_COOLEST_CREEP = 673.0  # K, for steels and nickel alloys
_LEAST_STRAIN_SPREAD = 1.1


def too_cold_to_creep(temperature: Any, activation_energy: float) -> Any:
    """Whether a temperature in K looks like Celsius: cool, and so for this activation energy (0: none)."""
    frozen = activation_energy > _FROZEN * GAS_CONSTANT * temperature
    return (temperature < _COOLEST_CREEP) & (frozen | (activation_energy == 0))


def require_activation_energy(value: float) -> None:
    if not 20 <= value <= 1000:
        raise InputError(f"the activation energy is {value:g}", remedy="Give it in kJ/mol, from 20 to 1000")


@dataclass(frozen=True)
class HongNam:
    """N = coefficient dep^(-3 (1 + m_prime)/5) [exp(-Q/RT) integral/T]^(-2/5); m_prime = 0 is the original.

    dep is the plastic strain range as a fraction, the integral that of stress over the tensile hold in MPa s,
    T in K and Q in kJ/mol. It holds where grain boundary cavities end the life, as in austenitic steels with
    holds of some minutes or more.
    """

    coefficient: float
    m_prime: float
    activation_energy: float

    def __post_init__(self) -> None:
        require_positive(coefficient=self.coefficient)
        require_activation_energy(self.activation_energy)

    def cycles(
        self, plastic_strain_range: ArrayLike, stress_time_integral: ArrayLike, temperature: ArrayLike
    ) -> Any:
        kelvin = np.asarray(temperature, dtype=float)
        if np.any(too_cold_to_creep(kelvin, self.activation_energy)):
            raise InputError(
                f"a temperature of {kelvin.min():g} K is too cold for creep",
                remedy="Give kelvin, not Celsius",
            )
        strain = require_fraction("plastic_strain_range", plastic_strain_range)
        growth = _growth(np.asarray(stress_time_integral), kelvin, self.activation_energy)
        return _life(self.coefficient, self.m_prime, strain, growth)


def hold_time_cycles(cycles: Any, hold: Any, new_hold: Any) -> Any:
    """The life at another tensile hold, at the same strain range and temperature: N ~ t^-0.4 (eq. 22)."""
    return cycles * (np.asarray(new_hold) / hold) ** HOLD_EXPONENT


def hong_nam_models(
    activation_energy: float, m_prime: float | None = None, reference: str | None = None
) -> tuple[LifeModel, ...]:
    """The modified model, the original, and the modified one with the hold time in place of the integral.

    m' comes from regressing ln P on ln dep unless it is given, where P ~ C^(-5/3) is the nucleation factor
    that gives each test its own life. The coefficient puts the model through the row `reference`, or else
    through the tests' geometric mean. An activation energy of 0 stands for tests at one temperature.
    """
    integral = "stress_time_integral_MPa_s"
    return tuple(
        _model(name, title, exposure, activation_energy, exponent, reference)
        for name, title, exposure, exponent in (
            ("hong_nam_modified", "modified Hong-Nam", integral, m_prime),
            ("hong_nam", "original Hong-Nam", integral, 0.0),
            ("hold_time", "hold-time law", "hold_min", m_prime),
        )
    )


def hold_exponents(tests: pd.DataFrame) -> pd.DataFrame:
    """The measured exponent of life on hold time, at each temperature and total strain range."""
    columns = ["temperature_K", "total_strain_range", "tests", "hold_exponent"]
    needed = ["temperature_K", "total_strain_range", "hold_min", "cycles"]
    if not set(needed) <= set(tests):
        return pd.DataFrame(columns=columns)
    tests = tests[(tests[needed] > 0).all(axis="columns")].sort_values(needed[:2])
    new_level = (tests["temperature_K"].diff() > 0) | (tests["total_strain_range"].pct_change() > 0.12)
    rows = [
        (
            *level[needed[:2]].mean(),
            len(level),
            fit_linear(np.log(level["cycles"]), np.log(level["hold_min"])).slope,
        )
        for _, level in tests.groupby(new_level.cumsum().to_numpy())
        if level["hold_min"].max() >= 2 * level["hold_min"].min()
    ]
    return pd.DataFrame(rows, columns=columns)


def _growth(exposure: Any, temperature: Any, activation_energy: float) -> Any:
    return np.exp(-activation_energy / (GAS_CONSTANT * temperature)) * exposure / temperature


def _life(coefficient: float, m_prime: float, strain: Any, growth: Any) -> Any:
    return coefficient * strain ** (-0.6 * (1 + m_prime)) * growth**HOLD_EXPONENT


def _model(
    name: str, title: str, exposure: str, energy: float, m_prime: float | None, reference: str | None
) -> LifeModel:
    def life(constants: Constants, rows: pd.DataFrame) -> Floats:
        temperature = rows["temperature_K"].to_numpy()
        growth = _growth(rows[exposure].to_numpy(), temperature, constants.get("Q_kJ_per_mol", energy))
        lives = _life(constants["C"], constants["m_prime"], rows["plastic_strain_range"].to_numpy(), growth)
        # Without Q, nothing is known of another temperature.
        only = constants.get("temperature_K")
        return lives if only is None else np.where(np.abs(temperature - only) < 2, lives, np.nan)

    def own_coefficients(tests: pd.DataFrame, exponent: float) -> "pd.Series[float]":
        return tests["cycles"] / life({"C": 1.0, "m_prime": exponent}, tests)

    def fit(tests: pd.DataFrame) -> Constants:
        strain, exponent = tests["plastic_strain_range"], m_prime
        if exponent is None:
            if strain.max() < _LEAST_STRAIN_SPREAD * strain.min():
                raise InputError(
                    "m' cannot be found from tests at one plastic strain range",
                    remedy="Add tests at another, give --m-prime, or use --model hong_nam",
                )
            exponent = fit_linear(-5 / 3 * np.log(own_coefficients(tests, 0.0)), np.log(strain)).slope
        own = own_coefficients(tests, exponent)
        if reference is not None and reference not in own:
            raise InputError(
                "the reference test lacks a life or a hold", place=reference, remedy="Choose another"
            )
        coefficient = float(np.exp(np.log(own).mean()) if reference is None else own[reference])
        basis = (
            {"Q_kJ_per_mol": energy} if energy else {"temperature_K": float(tests["temperature_K"].mean())}
        )
        return {"C": coefficient, "m_prime": exponent} | basis

    return LifeModel(name, title, ("temperature_K", "plastic_strain_range", exposure), fit, life)
