"""How `ccg` fares on synthetic C(T) records with a lab's usual mishaps.

    python tests/workflows/ccg/records/test_drawn_records.py [RECORDS_OF_EACH_KIND]

The records are built from the test formulas, so they try the reading of a record, and not those formulas.
"""

import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import cumulative_trapezoid

import crackfront
from crackfront.specimens.ct import CompactTension

KINDS = (
    *("clean", "noise", "sparse", "soak", "settling", "drift"),
    *("load change, logged", "load change, not logged", "mixed"),
)
TOLERANCES = {"phi": 0.05, "law": 0.1, "c_star": 0.2, "initiation": 0.1}
"""phi is absolute. The law is its da/dt at the middle of its range, and C* that of the worst valid row."""
_MODULUS, _LOAD, _PROBES = 160000.0, 10000.0, 10.0
# These follow from the specimen and the span of the test, whatever the state of the record.
_NOT_OF_THE_RECORD = (
    "best estimate",
    "This eta",
    "plastic rate was taken as zero",
    "less than a factor of 3",
)


@dataclass(frozen=True, eq=False)
class Trial:
    case: dict[str, Any]
    D: float
    phi: float
    initiation: float
    c_star: pd.Series
    """At the test load, by crack length."""


def draw(kind: str, seed: int, folder: Path) -> Trial:
    """A test of 200 to 5,000 h in which the crack grows by 3 to 7 mm, with the mishaps of `kind`."""
    random = np.random.default_rng([KINDS.index(kind), seed])
    uniform = random.uniform
    has = {kind} if kind != "mixed" else {each for each in KINDS[1:7] if uniform() < 0.4}
    specimen = CompactTension(50.0, uniform(23, 28), 25.0)
    phi, m, initial = uniform(0.65, 0.95), uniform(5, 10), specimen.crack_length
    crack = initial + np.linspace(0, uniform(3, 7), 4001)
    elastic = _LOAD * specimen.crack_compliance(_MODULUS / 0.91, crack)
    shape = (specimen.ligament / (50 - crack)) ** (1.5 * m)
    per_rate = _LOAD / (25 * (50 - crack)) * m / (m + 1) * specimen.recalled_eta(crack)
    hours = cumulative_trapezoid((per_rate * shape) ** -phi, crack, initial=0)
    duration = 200 * 25 ** uniform()
    creep_rate = shape * uniform(0.8, 2) / np.trapezoid(shape, hours * duration / hours[-1])
    c_star = per_rate * creep_rate
    coefficient = np.trapezoid(c_star**-phi, crack) / duration

    load = np.ones(crack.size)
    if any("load change" in each for each in has):
        start = uniform(0.1, 0.5)
        spell = (crack - initial) / (crack[-1] - initial) - start
        load[(spell > 0) & (spell < uniform(0.03, 0.15))] += random.choice([-1, 1]) * uniform(0.04, 0.2)
    time = cumulative_trapezoid(1 / (coefficient * (c_star * load ** (m + 1)) ** phi), crack, initial=0)
    opening = elastic * load + cumulative_trapezoid(creep_rate * load**m, time, initial=0)

    rows = int(uniform(25, 80) if "sparse" in has else 300 * 10 ** uniform())
    ticks = np.append(0, np.cumsum(uniform(0.7, 1.3, rows - 1)))
    logged = np.interp(2 * ticks / ticks[-1], time / time[-1] + np.linspace(0, 1, crack.size), time)
    length, opening = np.interp(logged, time, crack), np.interp(logged, time, opening)
    load = np.interp(logged, time, load)
    initiation = float(np.interp(initial + 0.2, crack, time))
    if "settling" in has:
        length += uniform(0.05, 0.3) * np.exp(-logged / (initiation * uniform(0.02, 0.25)))
    if "drift" in has:
        length += uniform(-0.1, 0.1) * logged / logged[-1]
        opening += 0.001 * uniform() * np.sin(2 * np.pi * logged / 24)

    soak = min(uniform(2, 100), duration / 3) if "soak" in has else 0.0
    idle, ramp = (
        np.linspace(0, soak, int(rows * soak / duration) + 2 if soak else 0),
        np.linspace(0, 1, 12)[:-1],
    )
    idle, loading = idle[:-1], uniform(0.02, 0.2)
    warming = uniform(-0.05, 0.05) * np.exp(-8 * idle / (soak or 1))
    record = pd.DataFrame(
        {
            "time [h]": np.r_[idle, soak + loading * ramp, soak + loading + logged],
            "LLD [mm]": np.r_[warming, ramp * opening[0], opening],
            "crack length [mm]": np.r_[np.full(idle.size + ramp.size, length[0]), length],
            "load [N]": _LOAD * np.r_[0 * idle, ramp, load],
        }
    )
    noise = 0.0 if kind == "clean" else uniform(0.3, 1) if "noise" in has else uniform(0, 0.2)
    record += random.normal(0, noise, record.shape) * [0, 0.002, 0.02, 50]
    if "load change, logged" not in has and ("load change, not logged" in has or uniform() < 0.5):
        del record["load [N]"]
    test: dict[str, Any] = {"record": str(folder / "record.csv"), "load": _LOAD}
    if uniform() < 0.5:
        angle = np.pi * record.pop("crack length [mm]") / 100
        record["PD [mV]"] = np.arccosh(np.cosh(np.pi * _PROBES / 200) / np.cos(angle))
        test["probe_spacing"] = _PROBES
    if "drift" in has:
        test["final_crack_length"] = float(crack[-1])
    record.to_csv(test["record"], index=False, float_format="%.8g")
    case = {
        "specimen": {"type": "ct", "width": 50, "thickness": 25, "crack_length": initial},
        "material": {"modulus": _MODULUS},
        "test": test,
        "ccg": {"creep_exponent": m},
    }
    return Trial(case, coefficient, phi, initiation + loading, pd.Series(c_star, crack))


def judge(trial: Trial) -> tuple[dict[str, float], list[str]]:
    """The errors that exceed `TOLERANCES`, and the warnings about the record."""
    result = crackfront.ccg(trial.case)
    law, valid = result.law, result.rates[result.rates["valid"]]
    errors = dict.fromkeys(TOLERANCES, np.nan)
    errors["initiation"] = result.specimens["initiation_time_h"][0] / trial.initiation - 1
    if law:
        middle = np.sqrt(np.prod(law.c_star_range))
        true = np.interp(valid["crack_length_mm"], trial.c_star.index, trial.c_star)
        errors["phi"], errors["law"] = (
            law.phi - trial.phi,
            law.rate(middle) / (trial.D * middle**trial.phi) - 1,
        )
        errors["c_star"] = (valid["c_star_N_per_mm_h"] / true - 1).abs().max()
    warnings = [text for text in result.warnings if not any(part in text for part in _NOT_OF_THE_RECORD)]
    return {name: error for name, error in errors.items() if not abs(error) <= TOLERANCES[name]}, warnings


def outcome(kind: str, seed: int, folder: Path) -> str:
    errors, warnings = judge(draw(kind, seed, folder))
    return f"{'wrong' if errors else 'right'} and {'warned' if warnings else 'silent'}"


@pytest.mark.parametrize("kind", KINDS)
def test_drawn_records_are_right_or_warned_of(kind, tmp_path):
    outcomes = [outcome(kind, seed, tmp_path) for seed in range(5)]
    assert "wrong and silent" not in outcomes
    assert sum(each.startswith("right") for each in outcomes) >= 4
    if kind in ("clean", "soak"):
        assert set(outcomes) == {"right and silent"}


def main(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        found = [
            (kind, outcome(kind, seed, Path(folder))) for kind in KINDS for seed in range(1000, 1000 + count)
        ]
    kinds, outcomes = map(np.array, zip(*found, strict=True))
    shares = pd.crosstab(kinds, outcomes, normalize="index", margins=True, rownames=["%"], colnames=[""])
    print((100 * shares).round(1).to_string())


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
