"""Sets of synthetic creep curves that start in different ways, and whether the fitted law gives their creep strain.

Print the table with: python -m crackfront.validation.accuracy.creep_loading_trials [SETS OF EACH KIND]
"""

import sys
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from numpy.random import Generator

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.materials.creep_curves.fit import fit_creep
from crackfront.materials.creep_curves.reading import CurveSource
from crackfront.records.sources import as_source

STARTS = ("creep strain", "loaded first row", "late first row", "unloaded first row", "ramp", "weights")
LOGGING = ("dense", "noisy", "sparse")
TOLERANCE = 0.05  # of the last strain fitted
_UNTRIED = 1000  # the method was chosen on seeds below this
_STRESSES = (120.0, 140.0, 165.0, 190.0)
_STEADY_STRAIN = 0.01  # over each test

# Primary creep against the share of the test, from 0 to 1. Only the first is the law that is fitted.
type Shape = Callable[[Floats, float], Floats]
SHAPES: dict[str, Shape] = {
    "power": lambda age, draw: age ** (0.25 + 0.35 * draw),
    "saturating": lambda age, draw: -np.expm1(-age / (0.05 + 0.2 * draw)),
    "logarithmic": lambda age, draw: np.log1p(age * 10 ** (1 + draw)) / np.log1p(10 ** (1 + draw)),
    "two stages": lambda age, draw: 1 - 0.3 * np.exp(-age / (0.01 + 0.02 * draw)) - 0.7 * np.exp(-age / 0.25),
}


def _between(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _load_share(hours: Floats, ramp: float, start: str) -> Floats:
    """A steady ramp; or a wait, and then four weights."""
    share = np.clip(hours / ramp, 0, 1)
    return np.floor(np.clip(8 * share - 4, 0, 4)) / 4 if start == "weights" else share


def draw(
    seed: int, shape: str, start: str, logging: str
) -> tuple[list[pd.DataFrame], Callable[[float, Floats], Floats]]:
    """Four records, and the true creep strain at a stress and hours under load. A seed fixes all but the start."""
    rng = np.random.default_rng([seed, list(SHAPES).index(shape), LOGGING.index(logging)])
    n, longest, form = rng.uniform(4, 8), _between(rng, 500, 5000), rng.random()
    primary, primary_n = _between(rng, 0.002, 0.01), rng.uniform(0, 1)
    rows = round(_between(rng, 15, 40) if logging == "sparse" else _between(rng, 150, 3000))
    spacing, ramp, plastic = rng.choice([1, 1.5, 2, 3]), _between(rng, 0.02, 0.3), _between(rng, 2e-4, 5e-3)
    noise = _between(rng, 2e-5, 1e-4) if logging == "noisy" else _between(rng, 1e-6, 1e-5)

    def duration(stress: float) -> float:
        return float(longest * (stress / _STRESSES[0]) ** -n)

    def creep(stress: float, hours: Floats) -> Floats:
        age = hours.clip(0) / duration(stress)
        return primary * (stress / 150) ** primary_n * SHAPES[shape](age, form) + _STEADY_STRAIN * age

    records, heading = [], "Creep strain [%]" if start == "creep strain" else "Strain [%]"
    for stress in _STRESSES:
        hours = duration(stress) * np.linspace(0, 1, rows) ** spacing
        scatter = rng.normal(0, noise, rows + 12)
        load: Floats = np.ones(rows)
        loaded_at = 0.0
        if start in ("ramp", "weights"):
            # Half the loggers write a burst of rows during loading.
            hours = np.union1d(hours, np.linspace(0, 1.05 * ramp, 12 * (seed % 2)))
            load, loaded_at = _load_share(hours, ramp, start), ramp
        elif start != "loaded first row":
            load = (hours > 0) * float(start != "creep strain")
        strain = (
            load * stress / 150e3 + plastic * (load * stress / 190) ** 6 + creep(stress, hours - loaded_at)
        )
        table = {"Time [h]": hours, heading: 100 * (strain + scatter[: hours.size]), "Stress [MPa]": stress}
        records.append(pd.DataFrame(table).iloc[int(start == "late first row") :])
    return records, creep


def trial(seed: int, shape: str, start: str, logging: str) -> tuple[float, bool]:
    """The law's root mean square error on its worst curve, as a share of the last strain; NaN with no primary law.

    Also whether a curve was warned of for its loading.
    """
    records, creep = draw(seed, shape, start, logging)
    try:
        fit = fit_creep([CurveSource(as_source(record)) for record in records])
    except InputError:
        return np.nan, True
    warned, law = any("loading" in text for text in fit.primary_findings), fit.with_primary.law
    if law is None:
        return np.nan, warned
    errors = []
    for curve in fit.curves:
        hours = curve.minimum.window[1] * np.linspace(0.1, 1, 50) ** 2
        true = creep(curve.stress, hours)
        errors.append(np.sqrt(np.mean((law.strain(curve.stress, hours) - true) ** 2)) / true[-1])
    return float(max(errors)), warned


def outcomes(seeds: Iterable[int], start: str, logging: str) -> pd.Series:
    """Percentages of the sets, of all shapes."""
    error, warned = np.array([trial(seed, shape, start, logging) for seed in seeds for shape in SHAPES]).T
    right, wrong, silent = error <= TOLERANCE, error > TOLERANCE, warned == 0
    shares = {
        "right, silent": right & silent,
        "right, warned": right & ~silent,
        "wrong, warned": wrong & ~silent,
        "wrong, silent": wrong & silent,
        "no law": np.isnan(error),
    }
    return 100 * pd.DataFrame(shares).mean()


def main(sets: int = 10) -> None:
    seeds = range(_UNTRIED, _UNTRIED + sets)
    table = {(start, logging): outcomes(seeds, start, logging) for start in STARTS for logging in LOGGING}
    print(pd.DataFrame(table).T.round(1).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
