"""What the loading curve does for the best estimate, and what a curved front costs.

    python -m crackfront.validation.benchmarks.as_tested [table] [replay] [front]

"table" and "replay" reduce the virtual tests, whose tensile curves are off with a standard deviation of 5 %, by each
`strength_from`. The cases state the default uncertainty of 2.5 %. That is done with every other input astray too, and
with the strength alone astray. "front" times a curved solve beside a straight one.
"""

import sys
import time
from dataclasses import replace

import pandas as pd

from crackfront.meshing.front import shape_of
from crackfront.validation.calibration.truths import stored_truths
from crackfront.validation.calibration.virtual_tests import VirtualTest
from crackfront.validation.checks.models import CT, data_table, solve_one, stand_in_steel

_LOW, _BEST, _HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))
_ASTRAY_PCT = 5.0
_OTHER_ERRORS = {"all inputs": 1.0, "strength alone": 0.0}


def judged_rows(truth: pd.DataFrame, best_by: str) -> pd.DataFrame:
    """Of one test, by each source of its strength. Every other error is the same in both."""
    tables = []
    for astray, errors in _OTHER_ERRORS.items():
        test = VirtualTest(truth, errors=errors, strength_pct=_ASTRAY_PCT)
        rows = pd.concat(
            test.reduced(best_by, strength_from=source).assign(source=source)
            for source in ("tensile", "loading")
        )
        is_fixed = rows["strength_factor"].notna().any()
        tables.append(rows.assign(astray=astray, factor="fixed" if is_fixed else "not fixed"))
    return pd.concat(tables).assign(seed=truth["seed"].iloc[0])


def summary(rows: pd.DataFrame) -> pd.Series:
    """In percent, but for the counts."""
    tests, error = rows.drop_duplicates("seed"), 100 * (rows[_BEST] / rows["true"] - 1)
    bounds = tests["strength_factor_low"].fillna(0), tests["strength_factor_high"].fillna(10)
    return pd.Series(
        {
            "tests": len(tests),
            "valid rows": len(rows),
            "median error of C*": error.abs().median(),
            "root mean square": (error**2).mean() ** 0.5,
            "held": 100 * rows["true"].between(rows[_LOW], rows[_HIGH]).mean(),
            "median width": 100 * ((rows[_HIGH] - rows[_LOW]) / rows[_BEST]).median(),
            "median error of the factor": 100
            * (tests["strength_factor"] / tests["strength"] - 1).abs().median(),
            "factor held": 100 * tests["strength"].between(*bounds).mean(),
        }
    )


def compared(rows: pd.DataFrame) -> pd.DataFrame:
    groups = rows.groupby(["factor", "astray", "source"])
    return pd.DataFrame({name: summary(own) for name, own in groups}).round(2)


def time_fronts(repeats: int = 2) -> None:
    """The most tunnelled front of the reference, in incremental plasticity on the normal mesh."""
    readings = [*map(float, data_table("curved_front.csv")["readings_mm"].iloc[-1].split())]
    specimen = replace(CT, crack_length=27.0, side_groove=0.2)
    fronts = {"straight": (), "curved": shape_of(readings, specimen.crack_length, specimen.span)}
    solve_one(
        specimen, stand_in_steel(), "3d", 1000.0, density="coarse", front=fronts["curved"]
    )  # fills the caches
    seconds: dict[str, list[float]] = {name: [] for name in fronts}
    for name, front in [*fronts.items()] * repeats:
        start = time.process_time()
        solve_one(specimen, stand_in_steel(), "3d", 13000.0, front=front)
        seconds[name].append(time.process_time() - start)
    straight, curved = map(min, seconds.values())
    print(
        f"Processor time: straight {straight:.1f} s, curved {curved:.1f} s: {curved / straight:.2f} times as long"
    )


def main(ways: list[str]) -> None:
    for way in ways or ["table", "front"]:
        if way == "front":
            time_fronts()
        else:
            rows = pd.concat(judged_rows(truth, way) for _, truth in stored_truths().groupby("seed"))
            print(f"By the {way}\n{compared(rows).to_string()}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
