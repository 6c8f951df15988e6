"""How far the choice of Ramberg-Osgood fit, and of partition, moves C* and validity."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.creep.judging.plan import Plan
from crackfront.creep.reduction.rates import C_STAR, Reduction
from crackfront.creep.reduction.series import Series

MATERIAL_SHIFT_PCT = 5.0
"""A shift of C* above this is said to matter. At phi = 0.85 it moves da/dt by 4 %."""

_ROW_COLUMNS = [
    *("specimen", "time_h", "crack_length_mm", "da_dt_mm_per_h", "elastic_rate_mm_per_h"),
    *("plastic_rate_mm_per_h", "creep_rate_mm_per_h", "c_star_N_per_mm_h", "valid", "reason"),
]


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`table` has a row for each route, and `rates` every row of each. `reference` names what shifts are from."""

    table: pd.DataFrame
    rates: pd.DataFrame
    reference: str
    statement: str
    labels: dict[str, str]
    """Each route in a customer's words."""


def shift_pct(other: pd.Series, base: pd.Series) -> pd.Series:
    return 100 * (other / base.where(base > 0) - 1)


def largest_of(shifts: pd.Series) -> float:
    """That of the greatest size, with its sign; NaN if there is none."""
    return float(max(shifts.dropna(), key=abs, default=np.nan))


def compare(series: Series, plan: Plan) -> Sensitivity:
    """Set each fit, and each other route, against the yardstick, over the rows that the standard route judges."""
    reference = series.whole(plan.yardstick)
    reductions = {each.route.name: each for each in map(series.whole, [*plan.fits, *plan.others])}
    base, judged = reference.rates[C_STAR], series.whole(plan.standard).judged
    summaries, tables = [], []
    for name, reduction in reductions.items():
        rates = reduction.rates
        shift = shift_pct(rates[C_STAR], base)
        changed = base.notna() & rates[C_STAR].notna() & (rates["valid"] != reference.rates["valid"])
        summaries.append(_summary(reduction, shift[judged].dropna(), int(changed.sum())))
        tables.append(rates[_ROW_COLUMNS].assign(route=name, c_star_shift_pct=shift))
    table, rows = pd.DataFrame(summaries), pd.concat(tables, ignore_index=True)
    statement = _statement(table[table["route"].isin([fit.name for fit in plan.fits])], reference)
    labels = {name: each.route.label for name, each in reductions.items()}
    return Sensitivity(
        table, rows[["route", *_ROW_COLUMNS, "c_star_shift_pct"]], reference.route.name, statement, labels
    )


def _summary(reduction: Reduction, shift: pd.Series, changed: int) -> dict[str, Any]:
    law, growth = reduction.route.law, reduction.growth_law
    return {
        "route": reduction.route.name,
        "alpha": law.alpha if law else np.nan,
        "n": law.n if law else np.nan,
        "valid_rows": int(reduction.rates["valid"].sum()),
        "validity_changes": changed,
        "median_shift_pct": shift.median() if len(shift) else np.nan,
        "largest_shift_pct": largest_of(shift),
        "D_mm_per_h": growth.D if growth else np.nan,
        "phi": growth.phi if growth else np.nan,
    }


def _statement(fits: pd.DataFrame, reference: Reduction) -> str:
    route = reference.route
    fits = fits[fits["route"] != route.name]
    if fits.empty or (len(fits) == 1 and not route.is_on_curve and route.partition.is_solved):
        return "The choice of fit was not judged: that needs a tensile curve, or several sets of constants."
    fits = fits.dropna(subset="largest_shift_pct")
    if fits.empty:
        return "The choice of fit was not judged: no row has a positive C* to compare."
    size, names = fits["largest_shift_pct"].abs(), fits["route"].str.rsplit(",", n=1).str[0]
    worst, changes = size.idxmax(), fits["validity_changes"].max()
    close = names[(size <= MATERIAL_SHIFT_PCT) & (fits["validity_changes"] == 0)]
    against = "the measured tensile curve" if route.is_on_curve else f"the result of {route.source}"
    found = f"Against {against}, {names[worst]} moves C* most: by up to {fits['largest_shift_pct'][worst]:+.1f} %."
    found += f" Up to {changes} row(s) change validity." * bool(changes)
    if reference.overlays:
        found += (
            " That is against a growing crack, so it includes the effect of the yielded metal behind the tip."
        )
    if len(close) == len(fits):
        return f"The choice of fit does not matter here. {found}"
    agreeing = (
        f"C* stays within {MATERIAL_SHIFT_PCT:g} %, with the same valid rows, for {' and '.join(close)}."
    )
    return f"The choice of fit matters here. {found} {agreeing * bool(len(close))}".strip()
