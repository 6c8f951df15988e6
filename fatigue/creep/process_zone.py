"""Crack growth through a process zone: Oh and Nam's model and Tomkins' (Nam et al. 1994, section 2-4-2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive
from crackfront.fatigue.calibration import Constants, LifeModel
from crackfront.fatigue.conditions import require_fraction
from crackfront.fatigue.power_laws import fit_power_law

INITIAL_CRACK, FINAL_CRACK = 0.005, 2.0  # mm, the paper's choice
CYCLIC_COLUMNS = ("k_prime_MPa", "n_prime", "cyclic_yield_MPa", "cyclic_tensile_strength_MPa")


@dataclass(frozen=True)
class ProcessZone:
    """A material whose peak tensile stress is k_prime (plastic strain range)^n_prime, cycled without holds.

    Stresses are in MPa, lengths in mm and strain ranges are fractions. Here k_prime goes with the plastic
    strain range, in `CyclicCurve` with the amplitude. `alpha_f` is Oh and Nam's one fitted constant.
    """

    k_prime: float
    n_prime: float
    cyclic_yield: float
    cyclic_tensile_strength: float
    initial_crack: float = INITIAL_CRACK
    final_crack: float = FINAL_CRACK

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        if self.final_crack <= self.initial_crack:
            raise InputError("the final crack is no longer than the initial one", remedy="Give both in mm")

    @property
    def exponents(self) -> dict[str, float]:
        """alpha in plastic strain range x N^alpha = constant, as three theories have it."""
        return {
            name: 1 / (k * self.n_prime + 1) for name, k in (("oh_nam", 3), ("tomkins", 2), ("morrow", 5))
        }

    def peak_stress(self, plastic_strain_range: ArrayLike) -> Any:
        return self.k_prime * require_fraction("plastic_strain_range", plastic_strain_range) ** self.n_prime

    def cyclic_zone(self, plastic_strain_range: ArrayLike, crack_length: Any, alpha_f: float) -> Any:
        """The size of the cyclic plastic zone (eq. 9)."""
        return alpha_f * (self.peak_stress(plastic_strain_range) / self.cyclic_yield) ** 2 * crack_length

    def process_zone(self, plastic_strain_range: ArrayLike, crack_length: Any, alpha_f: float) -> Any:
        """The size of the zone where the flow stress has reached the cyclic tensile strength (eq. 13)."""
        ratio = self.peak_stress(plastic_strain_range) / self.cyclic_tensile_strength
        return ratio ** (1 + 1 / self.n_prime) * self.cyclic_zone(plastic_strain_range, crack_length, alpha_f)

    def growth_rate(self, plastic_strain_range: ArrayLike, crack_length: Any, alpha_f: float) -> Any:
        """da/dN in mm a cycle (eq. 16)."""
        ratio = self.peak_stress(plastic_strain_range) / self.cyclic_tensile_strength
        zone = self.cyclic_zone(plastic_strain_range, crack_length, alpha_f)
        return (1 + 1 / self.n_prime) * np.asarray(plastic_strain_range) * ratio * zone

    def cycles(self, plastic_strain_range: ArrayLike, alpha_f: float) -> Any:
        """Eq. 17: the rate is proportional to the crack length, so its integral is a logarithm."""
        return np.log(self.final_crack / self.initial_crack) / self.growth_rate(
            plastic_strain_range, 1.0, alpha_f
        )

    def alpha_f(self, plastic_strain_range: ArrayLike, cycles: Any) -> Any:
        """The alpha_f that gives a test its measured life."""
        return self.cycles(plastic_strain_range, 1.0) / cycles

    def tomkins_cycles(self, plastic_strain_range: ArrayLike) -> Any:
        """Tomkins' law as the paper prints it, with nothing to fit.

        N = ln(a_f/a_i) 8 (2n' + 1) strength^2 / (pi^2 peak stress^2 plastic strain range).
        """
        ratio = self.cyclic_tensile_strength / self.peak_stress(plastic_strain_range)
        shape = 8 * (2 * self.n_prime + 1) / np.pi**2
        return (
            np.log(self.final_crack / self.initial_crack)
            * shape
            * ratio**2
            / np.asarray(plastic_strain_range)
        )


def process_zone_models(initial_crack: float, final_crack: float) -> tuple[LifeModel, LifeModel]:
    """Oh-Nam and Tomkins. Constants are kept by temperature, and interpolated linearly in between."""
    cracks = {"initial_crack_mm": initial_crack, "final_crack_mm": final_crack}

    def fit_tomkins(tests: pd.DataFrame) -> Constants:
        levels = tests.groupby("temperature_K")[list(CYCLIC_COLUMNS)]
        if (levels.nunique() > 1).any(axis=None):
            raise InputError(
                "tests at one temperature have different cyclic constants",
                remedy="Give each material its own data_set",
            )
        return levels.first().reset_index().to_dict("list") | cracks

    def fit_oh_nam(tests: pd.DataFrame) -> Constants:
        constants = fit_tomkins(tests)
        own = zone_table(constants, tests).groupby(tests["temperature_K"])["alpha_f"]
        return constants | {"alpha_f": own.mean().tolist()}

    def oh_nam(constants: Constants, rows: pd.DataFrame) -> list[float]:
        return [
            material_at(constants, t).cycles(strain, _at(constants, "alpha_f", t))
            for t, strain in _cases(rows)
        ]

    def tomkins(constants: Constants, rows: pd.DataFrame) -> list[float]:
        return [material_at(constants, t).tomkins_cycles(strain) for t, strain in _cases(rows)]

    inputs = ("temperature_K", "plastic_strain_range")
    return (
        LifeModel("oh_nam", "Oh-Nam", inputs, fit_oh_nam, oh_nam, needs=CYCLIC_COLUMNS),
        LifeModel("tomkins", "Tomkins", inputs, fit_tomkins, tomkins, needs=CYCLIC_COLUMNS),
    )


def material_at(constants: Constants, temperature: float) -> ProcessZone:
    k_prime, n_prime, cyclic_yield, strength = (_at(constants, name, temperature) for name in CYCLIC_COLUMNS)
    return ProcessZone(
        k_prime, n_prime, cyclic_yield, strength, constants["initial_crack_mm"], constants["final_crack_mm"]
    )


def zone_table(constants: Constants, tests: pd.DataFrame) -> pd.DataFrame:
    """Each test's own alpha_f, and with it the zone sizes and growth rate at the final crack length."""
    rows = []
    for (temperature, strain), cycles in zip(_cases(tests), tests["cycles"], strict=True):
        material = material_at(constants, temperature)
        state = (strain, material.final_crack, float(material.alpha_f(strain, cycles)))
        rows.append(
            (
                state[2],
                material.cyclic_zone(*state),
                material.process_zone(*state),
                material.growth_rate(*state),
            )
        )
    columns = ["alpha_f", "cyclic_zone_mm", "process_zone_mm", "final_da_dn_mm_per_cycle"]
    return pd.DataFrame(rows, index=tests.index, columns=columns)


def exponent_table(constants: Constants, tests: pd.DataFrame) -> pd.DataFrame:
    """By temperature: the mean alpha_f, and the Coffin-Manson exponent by each theory and as measured."""
    rows = []
    for temperature, alpha_f in zip(constants["temperature_K"], constants["alpha_f"], strict=True):
        level = tests[tests["temperature_K"] == temperature]
        try:
            measured = -fit_power_law(level["plastic_strain_range"], level["cycles"])[1]
        except InputError:
            measured = np.nan
        exponents = material_at(constants, temperature).exponents | {"measured": measured}
        named = {f"{name}_exponent": value for name, value in exponents.items()}
        rows.append({"temperature_K": temperature, "alpha_f": alpha_f} | named)
    return pd.DataFrame(rows)


def _at(constants: Constants, name: str, temperature: float) -> float:
    return float(np.interp(temperature, constants["temperature_K"], constants[name]))


def _cases(rows: pd.DataFrame) -> Floats:
    return rows[["temperature_K", "plastic_strain_range"]].to_numpy()
