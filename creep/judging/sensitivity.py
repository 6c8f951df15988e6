"""How far the choice of Ramberg-Osgood fit, and of partition, moves C* and validity."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.creep.judging.plan import Plan
from crackfront.creep.reduction.rates import C_STAR, Reduction
from crackfront.creep.reduction.series import Series
from crackfront.specimens.specimen import state_in_words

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


def shift_pct(other: pd.Series, base: pd.Series) -> pd.Series:
    return 100 * (other / base.where(base > 0) - 1)


def largest_of(shifts: pd.Series) -> float:
    """That of the greatest size, with its sign; NaN if there is none."""
    return float(max(shifts.dropna(), key=abs, default=np.nan))


def compare(series: Series, plan: Plan) -> Sensitivity:
    """Set each fit, and each other route, against the yardstick."""
    reference = series.whole(plan.yardstick)
    reductions = {each.route.name: each for each in map(series.whole, [*plan.fits, *plan.others])}
    base, judged = reference.rates[C_STAR], reference.judged
    summaries, tables = [], []
    for name, reduction in reductions.items():
        rates = reduction.rates
        shift = shift_pct(rates[C_STAR], base)
        changed = base.notna() & rates[C_STAR].notna() & (rates["valid"] != reference.rates["valid"])
        summaries.append(_summary(reduction, shift[judged].dropna(), int(changed.sum())))
        tables.append(rates[_ROW_COLUMNS].assign(route=name, c_star_shift_pct=shift))
    table, rows = pd.DataFrame(summaries), pd.concat(tables, ignore_index=True)
    statement = _statement(table[table["route"].isin([fit.name for fit in plan.fits])], reference)
    return Sensitivity(
        table, rows[["route", *_ROW_COLUMNS, "c_star_shift_pct"]], reference.route.name, statement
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
    fit_free = reference.route.is_on_curve
    if len(fits) + fit_free < 2:
        return "The choice of fit was not judged: that needs a tensile curve, or several sets of constants."
    fits = fits.dropna(subset="largest_shift_pct")
    if fits.empty:
        return "The choice of fit was not judged: no row has a positive C* to compare."
    size, names = fits["largest_shift_pct"].abs(), fits["route"].str.rsplit(",", n=1).str[0]
    worst, changes = size.idxmax(), fits["validity_changes"].max()
    close = names[(size <= MATERIAL_SHIFT_PCT) & (fits["validity_changes"] == 0)]
    model = state_in_words(reference.route.state)
    against = f"the fit-free result in {model}" if fit_free else f"the result of {reference.route.source}"
    rows = "its valid rows" if reference.rates["valid"].any() else "its rows, none of which is valid"
    found = (
        f"Against {against}, over {rows}, C* moves by up to {fits['largest_shift_pct'][worst]:+.1f} % "
        f"({names[worst]}), and {f'up to {changes} row(s) change' if changes else 'no row changes'} validity."
    )
    if len(close) == len(fits):
        return f"The choice of fit does not matter for this test. {found}"
    agreeing = ", ".join(close) or "none"
    return (
        f"The choice of fit matters for this test. {found} "
        f"Within {MATERIAL_SHIFT_PCT:g} % and with the same valid rows: {agreeing}."
    )
