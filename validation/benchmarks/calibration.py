"""How often the 95 % interval of C* holds the truth of the virtual tests, and how wide it is.

    python -m crackfront.validation.benchmarks.calibration [table] [replay]

The truths are stored. Each way takes under ten minutes.
"""

import sys

import pandas as pd

from crackfront.validation.calibration.specimens import drawn
from crackfront.validation.calibration.truths import stored_truths
from crackfront.validation.calibration.virtual_tests import VirtualTest

_LOW, _BEST, _HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))
_NEAR_SEVEN_TENTHS = (0.65, 0.75)


def judged_rows(truths: pd.DataFrame, best_by: str, draw: int = 0) -> pd.DataFrame:
    tables = []
    for seed, truth in truths.groupby("seed"):
        test, rows = drawn(int(seed)), VirtualTest(truth, draw).reduced(best_by)
        tables.append(rows.assign(seed=seed, type=test.sizes["type"], curve=test.curve))
    return pd.concat(tables, ignore_index=True)


def summary(rows: pd.DataFrame) -> pd.Series:
    """In percent, but for the counts and the width, which is the interval's top over its bottom."""
    error, near = 100 * (rows[_BEST] / rows["true"] - 1), rows["creep_share"].between(*_NEAR_SEVEN_TENTHS)
    return pd.Series(
        {
            "tests": rows["seed"].nunique(),
            "valid rows": len(rows),
            "held": 100 * rows["true"].between(rows[_LOW], rows[_HIGH]).mean(),
            "truth below": 100 * (rows["true"] < rows[_LOW]).mean(),
            "truth above": 100 * (rows["true"] > rows[_HIGH]).mean(),
            "median error": error.median(),
            "root mean square": (error**2).mean() ** 0.5,
            "width at a share of 0.7": (rows[_HIGH] / rows[_LOW])[near].median(),
        }
    )


def main(ways: list[str]) -> None:
    for best_by in ways or ["table", "replay"]:
        rows = judged_rows(stored_truths(), best_by)
        shares = pd.cut(
            rows["creep_share"], [0, 0.65, 0.75, 0.85, 2], labels=["to 0.65", "0.7", "0.8", "from 0.85"]
        )
        groups = [
            ("all", rows),
            *rows.groupby("type"),
            *rows.groupby("curve"),
            *rows.groupby(shares, observed=True),
        ]
        print(f"By the {best_by}; {rows['seed'][rows['by'] != best_by].nunique()} test(s) fell back")
        print(pd.DataFrame({name: summary(own) for name, own in groups}).T.round(2).to_string(), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
