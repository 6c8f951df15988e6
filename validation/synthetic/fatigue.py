"""Synthetic fatigue tests with known answers. `python -m` on this module rewrites the two examples' data."""

import sys
from collections.abc import Iterable
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.writing import write_csv

MODULUS = 175_000.0
MASTER_COEFFICIENT, MASTER_EXPONENT = 1430.0, 0.113
_RAMP_SECONDS = 5.0


def ideal_loop(plastic_range: float, shift: float = 0.0, samples: int = 2000) -> tuple[Floats, Floats]:
    """Strain and stress from the upper tip round to it again, with `samples` steps on each branch.

    From either tip, stress = shift + H (plastic strain)^n: a Masing loop, or with a shift a non-Masing one.
    """
    stress_range = shift + MASTER_COEFFICIENT * plastic_range**MASTER_EXPONENT
    stress = np.linspace(0, stress_range, 20 * samples)
    strain = stress / MODULUS + (np.maximum(stress - shift, 0) / MASTER_COEFFICIENT) ** (1 / MASTER_EXPONENT)
    even = np.linspace(0, strain[-1], samples + 1)
    strain, stress = even - even[-1] / 2, np.interp(even, strain, stress) - stress_range / 2
    return np.concatenate([-strain, strain[1:]]), np.concatenate([-stress, stress[1:]])


def crack_drop(cycle: Floats, knee: float, failure: float, power: float) -> Floats:
    """The share of the peak stress that the crack takes: none up to the knee, 0.3 at failure."""
    return np.minimum(0.3 * (np.maximum(cycle - knee, 0) / (failure - knee)) ** power, 0.95)


def record(
    logged: Iterable[int],
    knee: float,
    failure: float,
    *,
    plastic_range: float = 0.006,
    shift: float = 0.0,
    hold_minutes: float = 0.0,
    samples: int = 30,
    noise: float = 0.0,
    seed: int = 0,
) -> pd.DataFrame:
    """A raw record whose cycles run from the lower tip to the next. It hardens at first, then cracks.

    The crack weakens the specimen while it is open, and closes late in compression, which makes the cusp.
    In a hold the stress relaxes by 30 % with a time constant of a fifth of the hold. Noise is in MPa.
    """
    random = np.random.default_rng(seed)
    down_strain, down_stress = (values[: samples + 1] for values in ideal_loop(plastic_range, shift, samples))
    ramp = np.linspace(0, _RAMP_SECONDS, samples + 1)
    dwell = 60 * hold_minutes * np.linspace(0, 1, samples + 1)[1:] ** 2 if hold_minutes else np.empty(0)
    relaxed = 0.3 * (1 - np.exp(-dwell / (12 * hold_minutes or 1)))
    along = np.linspace(0, 1, samples + 1)
    unloading = down_stress - (relaxed[-1] if hold_minutes else 0) * down_stress[0] * (1 - along**4)
    strain = np.concatenate([-down_strain, np.full(len(dwell), down_strain[0]), down_strain[1:]])
    stress = np.concatenate([-down_stress, down_stress[0] * (1 - relaxed), unloading[1:]])
    time = np.concatenate([ramp, ramp[-1] + dwell, ramp[-1] + 60 * hold_minutes + ramp[1:]])
    crack_open = np.clip((strain / strain.max() + 0.9) / 0.3, 0, 1)
    parts = []
    for cycle in logged:
        factor = (1 - 0.1 * np.exp(-cycle / (0.02 * failure))) * (
            1 - crack_drop(np.array(cycle), knee, failure, 2) * crack_open
        )
        columns = {
            "cycle": np.full(len(time), cycle),
            "time_s": (cycle - 1) * time[-1] + time,
            "strain": strain + random.normal(0, 0.5 * noise / MODULUS, len(time)),
            "stress_MPa": factor * stress + random.normal(0, noise, len(time)),
        }
        parts.append(columns)
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def peak_stresses(
    shape: str, knee: float, failure: float, power: float, noise: float, seed: int = 0
) -> pd.DataFrame:
    """Peak stress by cycle for a material that is "stable", "hardens", "softens" or does "both"."""
    cycle = np.arange(1, 1.03 * failure)
    life = cycle / failure
    level = {
        "stable": np.ones_like(life),
        "hardens": 1 - 0.45 * np.exp(-life / 0.04) + 0.03 * life,
        "softens": 1 - 0.06 * np.log(life) - 0.05 * life,
        "both": 1 - 0.3 * np.exp(-life / 0.01) + 0.12 * np.exp(-life / 0.08) - 0.06 * life,
    }[shape]
    scatter = np.random.default_rng(seed).normal(0, noise, len(cycle))
    stress = 300 * (level * (1 - crack_drop(cycle, knee, failure, power)) + scatter)
    return pd.DataFrame({"cycle": cycle.astype(int), "max_stress_MPa": stress})


def creep_fatigue_tests(scatter: float = 0.1, seed: int = 0) -> pd.DataFrame:
    """Lives from the modified Hong-Nam model with C' = 3e-4, m' = 1 and Q = 195 kJ/mol, times a scatter."""
    conditions = [
        (t, e, h)
        for t in (823, 873)
        for e, h in ((0.4, 10), (0.4, 60), (0.8, 5), (0.8, 30), (1.6, 10), (1.6, 120))
    ]
    temperature, plastic_pct, hold = np.array(conditions, dtype=float).T
    peak = (520 - 0.8 * (temperature - 823)) * (plastic_pct / 100) ** 0.12
    relaxed_share = 0.08 * np.log1p(hold)
    integral = peak * (1 - 0.8 * relaxed_share) * 60 * hold
    growth = np.exp(-195e3 / (8.314462618 * temperature)) * integral / temperature
    life = 3e-4 * (plastic_pct / 100) ** -1.2 * growth**-0.4
    columns = {
        "temperature_K": temperature,
        "total_strain_range_pct": plastic_pct + 0.3,
        "plastic_strain_range_pct": plastic_pct,
        "creep_strain_range_pct": np.round(100 * peak * relaxed_share / 150_000, 4),
        "max_stress_MPa": peak.round(),
        "ramp_time_s": 5 * (plastic_pct + 0.3),
        "hold_min": hold,
        "stress_time_integral_MPa_s": integral.round(),
        "cycles": np.round(life * np.exp(np.random.default_rng(seed).normal(0, scatter, len(life)))),
        "Q_kJ_per_mol": 195,
    }
    return pd.DataFrame(columns)


def write_examples(folder: Path) -> None:
    digits = {"time_s": 2, "strain": 6, "stress_MPa": 1, "max_stress_MPa": 1}
    for name, plastic, shift, failure in (
        ("low", 0.003, 0, 4000),
        ("mid", 0.006, 30, 1300),
        ("high", 0.012, 90, 400),
    ):
        shares = np.concatenate([[0.005, 0.02], np.arange(0.1, 0.7, 0.05), np.arange(0.7, 1.11, 0.02)])
        logged = [1, *np.rint(failure * shares).astype(int)]
        table = record(
            logged, 0.8 * failure, failure, plastic_range=plastic, shift=shift, noise=0.5, seed=failure
        )
        write_csv(folder / "lcf" / f"synthetic_{name}.csv", table.round(digits))
    held = record([1, 2, 5, *range(10, 230, 10)], 160, 200, hold_minutes=10, samples=24, noise=0.5)
    write_csv(folder / "lcf" / "synthetic_hold.csv", held.round(digits))
    write_csv(
        folder / "lcf" / "synthetic_peaks.csv", peak_stresses("both", 800, 1000, 2, 0.003).round(digits)
    )
    write_csv(folder / "creep-fatigue" / "synthetic_tests.csv", creep_fatigue_tests())


if __name__ == "__main__":
    write_examples(Path(sys.argv[1] if len(sys.argv) > 1 else str(resources.files("crackfront.examples"))))
