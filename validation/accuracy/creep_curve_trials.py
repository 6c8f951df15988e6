"""Synthetic creep curves with a known minimum rate, drawn from wide families, and how `norton` fares on them.

Print the table with: python -m crackfront.validation.accuracy.creep_curve_trials [CURVES OF EACH KIND]
"""

import sys
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from numpy.random import Generator

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import texts
from crackfront.materials.creep_curves.reading import CurveSource, read_creep_curves
from crackfront.records.sources import as_source
from crackfront.validation.synthetic.creep_curve_flaws import FLAWS

TOLERANCE = 0.10
MISHAPS = ("clean", "noise", "drift", "quantisation", "cycles", "sparse", "all")
KINDS = (*MISHAPS, "stopped", "s-shaped", *FLAWS)
_UNTRIED = 1000  # the estimator's constants were chosen on seeds below this
_AGE = np.linspace(0, 1, 20_001)[1:] ** 2  # as a share of the life


def _theta(rng: Generator, at: float) -> Floats:
    """Theta projection: a decaying and a growing exponential."""
    decay, growth = rng.uniform(2, 6) / at, rng.uniform(1.5, 6)
    return growth / decay * np.exp(-decay * (_AGE - at)) + np.exp(growth * (_AGE - at))


def _andrade(rng: Generator, at: float) -> Floats:
    """A power of time, and Kachanov's damage, which runs away at rupture."""
    fall, rise = rng.uniform(0.4, 0.75), rng.uniform(0.6, 1.5)
    return (_AGE / at) ** -fall * at / fall + ((1.005 - _AGE) / (1.005 - at)) ** -rise * (1.005 - at) / rise


def _powers(rng: Generator, at: float) -> Floats:
    """A falling and a rising power of time, with no steady stage."""
    fall, rise = rng.uniform(0.3, 0.7), rng.uniform(0.7, 2)
    return (_AGE / at) ** -fall / fall + (_AGE / at) ** rise / rise


def _steady(rng: Generator, at: float) -> Floats:
    """The textbook's long secondary stage."""
    return 1 + rng.uniform(2, 20) * np.exp(-8 * _AGE / at) + rng.uniform(5, 50) * _AGE ** rng.uniform(8, 20)


def _step(rng: Generator, at: float) -> Floats:
    """A slow stage that gives way to one several times as fast, as when precipitates coarsen."""
    rise = rng.uniform(2, 8) / (1 + np.exp(-12 * (_AGE / min(2 * at, 0.9) - 1)))
    return 1 + rng.uniform(1, 5) * np.exp(-5 * _AGE / at) + rise + 20 * _AGE**10


def _hump(rng: Generator, at: float) -> Floats:
    """An S-shaped curve: after an early minimum the rate peaks, and then settles higher."""
    peak = rng.uniform(0.15, 0.5)
    early, height = peak * (0.08 + at / 4), rng.uniform(1, 4)
    hump = height * np.exp(-(np.log(_AGE / peak) ** 2) / 0.3)
    settled = rng.uniform(0.2, 0.5) * height / (1 + (peak / _AGE) ** 4)
    return 1 + rng.uniform(1, 5) * np.exp(-4 * _AGE / early) + hump + settled + 3 * _AGE**30


FORMS: tuple[Callable[[Generator, float], Floats], ...] = (_theta, _andrade, _powers, _steady, _step)


def draw(seed: int, mishap: str) -> tuple[pd.DataFrame, float]:
    """A record of one of the KINDS, and the true minimum rate, which lies at 2 to 70 % of the life."""
    rng = np.random.default_rng([seed, KINDS.index(mishap)])

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def has(name: str) -> bool:
        return mishap == name or (mishap == "all" and rng.random() < 0.6)

    form = _hump if mishap == "s-shaped" else FORMS[seed % len(FORMS)]
    rate = form(rng, between(0.02, 0.7))
    gained = np.cumsum(rate * np.diff(_AGE, prepend=0))
    scale = min(between(0.005, 0.05) / rate.min(), 0.4 / gained[-1])
    life = between(50, 10_000)
    rows = round(between(15, 60) if has("sparse") else between(300, 5000))
    age = np.linspace(0, 1, rows) ** rng.choice([1, 1.5, 2])
    if mishap == "stopped":  # before or soon after its minimum
        age *= min(_AGE[rate.argmin()] * rng.uniform(0.3, 1.5), 1)
    strain, logged = scale * np.interp(age, _AGE, gained), dict[str, Floats]()
    if mishap in FLAWS:
        strain, logged = FLAWS[mishap](rng, life * age, strain)
    strain += rng.normal(0, 2e-6 if mishap in MISHAPS else between(2e-6, 3e-5), rows)
    if has("noise") or mishap == "sparse":
        strain += rng.normal(0, between(1e-5, 2e-4), rows)
    if has("drift"):  # a random walk
        strain += between(2e-5, 3e-4) * np.cumsum(rng.normal(0, np.sqrt(np.diff(age, prepend=0))))
    if has("cycles"):  # of the laboratory's temperature, by day and night
        strain += between(5e-6, 1e-4) * np.sin(2 * np.pi * (age * life / 24 + rng.random()))
    if has("quantisation"):
        step = between(1e-5, 4e-4)
        strain = step * np.round(strain / step)
    record = pd.DataFrame({"Time [h]": life * age, "Strain [mm/mm]": strain} | logged)
    return record, float(scale * rate.min() / life)


def outcomes(seeds: Iterable[int], mishap: str) -> pd.Series:
    """The share of curves with each outcome. A refusal counts as wrong and warned."""
    error, claimed, warned = np.array([_trial(*draw(seed, mishap)) for seed in seeds]).T
    right, silent = error <= TOLERANCE, warned == 0
    shares = {
        "right, silent": right & silent,
        "right, warned": right & ~silent,
        "wrong, warned": ~right & ~silent,
        "wrong, silent": ~right & silent,
        "within u": error <= claimed,
        "within 2u": error <= 2 * claimed,
    }
    return pd.DataFrame(shares).mean()


def _trial(record: pd.DataFrame, truth: float) -> tuple[float, float, bool]:
    """The error and the claimed uncertainty as shares of the truth, and whether there was a warning."""
    try:
        (curve,), _, findings = read_creep_curves([CurveSource(as_source(record), stress=100)])
    except InputError:
        return np.inf, 0.0, True
    found = curve.minimum
    return abs(found.rate / truth - 1), found.error * found.rate / truth, bool(texts(findings, "warning"))


def main(curves: int = 500) -> None:
    seeds = range(_UNTRIED, _UNTRIED + curves)
    table = pd.DataFrame({mishap: outcomes(seeds, mishap) for mishap in KINDS})
    print((100 * table.assign(mean=table.mean(axis="columns"))).T.round(1).to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
