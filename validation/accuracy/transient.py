"""The tabulated transient against finite element holds: python -m crackfront.validation.accuracy.transient

They took no part in the calibration. They take about ten minutes on two cores, and are stored.
"""

import pandas as pd

from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.stationary import THETAS, gaps
from crackfront.validation.tables.transient_holds import JUDGEMENT, Family, solved_holds

_COUNTS: dict[Family, int] = {"plane": 240, "solid": 36, "heavy": 60}
_TARGET = 15.0  # percent


def worst_gaps(plan: Plan, rows: pd.DataFrame) -> dict[str, float]:
    """In percent, over the hold's times."""
    found = gaps(plan, rows).drop(columns="flags").abs()
    return {
        "opening": found["opening_gap_pct"].max(),
        "creep part": found["creep_gap_pct"].max(),
        "C(t)": found["c_t_gap_pct"].max(),
        "C(t) from t_T": found["c_t_gap_pct"][THETAS >= 1].max(),
        "no C(t)": found["c_t_gap_pct"].isna().sum(),
    }


def kind_of(family: Family, plan: Plan) -> str:
    material = plan.material
    loading = "plastic" if material.plastic else "elastic"
    if family != "plane" or material.plastic:
        return f"{family}, {loading}"
    return f"{family}, {loading}, {'with primary creep' if material.primary else 'Norton'}"


def main() -> None:
    table = pd.DataFrame(
        {"holds": kind_of(family, plan), **worst_gaps(plan, rows)}
        for family, plan, rows in solved_holds(JUDGEMENT, _COUNTS)
    )
    kinds = table.drop(columns="no C(t)").groupby("holds")
    print(
        f"The worst error in percent from {THETAS[0]:g} to {THETAS[-1]:g} t_T, and the holds beyond {_TARGET:g} %"
    )
    found = kinds.agg(lambda worst: f"{worst.max():.0f} ({(worst > _TARGET).sum()})")
    flagged = 100 * table.groupby("holds")["no C(t)"].mean() / THETAS.size
    print(found.assign(number=kinds.size(), flagged_times_pct=flagged.round()).to_string())


if __name__ == "__main__":
    main()
