"""The best estimate of C*, and the steps that lead to it from the standard rows.

The best estimate is a growing crack in 3D, on the real curve if there is one, with the eta of a Norton solid of the
same shape. It is replayed, or else loaded afresh with an allowance for the wake.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.creep.judging.findings import eta_doubts
from crackfront.creep.judging.model_error import SlopeDoubt, slope_doubt
from crackfront.creep.judging.plan import Plan, Step
from crackfront.creep.judging.sensitivity import MATERIAL_SHIFT_PCT, largest_of, shift_pct
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.rates import C_STAR, CREEP_RATE, Reduction
from crackfront.creep.reduction.route import Route
from crackfront.creep.reduction.series import Series
from crackfront.specimens.h_solid import not_tabulated


@dataclass(frozen=True, eq=False)
class BestEstimate:
    """`rows` match the standard ones. They hold `c_star` and `valid`, and in percent: the shift by each step, the
    `reported` C*'s own, and the `uncertainty` that the model leaves. `judged` are the rows summed up.

    `doubts` are what the budget needs of each test's slopes.
    """

    route: Route
    rows: pd.DataFrame
    reduction: Reduction | None
    doubts: dict[str, SlopeDoubt]
    judged: pd.Series
    planned: list[Step]
    is_solved: bool
    """Whether no test's slopes are from a table."""

    @property
    def steps(self) -> list[Step]:
        """Those whose size is known."""
        return [step for step in self.planned if np.isfinite(self.largest(step.name))]

    def largest(self, column: str) -> float:
        return largest_of(self.rows[column][self.judged]) if column in self.rows else np.nan

    @property
    def by(self) -> str:
        """As `best_by` has it."""
        return "table" if self.route.allows_for_wake else "replay"

    @property
    def method(self) -> str:
        model = "a 3D growing crack"
        if self.route.allows_for_wake:
            model = "3D solves" if self.is_solved else "the 3D table"
            model += " with an allowance for the wake"
        model += ", each weld solved with its layers" * bool(self.route.welded)
        law = "the real curve" if self.route.is_on_curve else self.route.source
        law += " at the strength that loading shows" * bool(self.route.strengths)
        return f"{model}, {law}, {'the measured fronts, ' * bool(self.route.fronts)}computed eta"

    @property
    def statement(self) -> str:
        shifts = self.rows["reported"][self.judged].dropna()
        if shifts.empty:
            return "How far the reported C* lies from that of the specimen in 3D is not known for this test."
        gap, rows = largest_of(shifts), int(self.judged.sum())
        distance = f"up to {abs(gap):.1f} % {'above' if gap > 0 else 'below'} "
        if abs(gap) <= MATERIAL_SHIFT_PCT:
            distance = f"within {abs(gap):.1f} % of " * (abs(gap) >= 0.05)
        partly = f", in the {len(shifts)} of {rows} rows that have one" * (len(shifts) < rows)
        return f"The reported C* is {distance}our best estimate{partly}."


def best_estimate(series: Series, plan: Plan) -> BestEstimate:
    standard, best = series.whole(plan.standard), series.by(plan.best)
    index = standard.rates.index

    def column(route: Route, name: str) -> pd.Series:
        reduction = series.by(route)
        return reduction.rates[name].reindex(index) if reduction else pd.Series(np.nan, index)

    rows = pd.DataFrame({"c_star": column(plan.best, C_STAR)})
    rows["valid"] = best.rates["valid"].reindex(index, fill_value=False) if best else False
    rows["reported"] = shift_pct(standard.rates[C_STAR], rows["c_star"])
    for step in plan.steps:
        relaxed = column(step.relaxed, step.column)
        # A step that nothing can be set against must not cost any solves.
        rows[step.name] = (
            shift_pct(column(step.assumed, step.column), relaxed) if relaxed.notna().any() else np.nan
        )
    route, doubts = plan.best, {}
    rows["uncertainty"] = np.nan
    if best:
        afresh = series.whole(plan.best.stand_in or plan.best).route
        route = replace(best.route if best.overlays else afresh, fronts=plan.best.fronts)
        tests = series.tests_of(afresh)
        tables = series.slopes(afresh.by_table())
        for test, slopes, table in zip(tests, series.slopes(best.route), tables, strict=True):
            doubts[test.setup.name] = slope_doubt(test, afresh, slopes, table)
        errors = np.concatenate([each.error for each in doubts.values()])
        creep, da_dt = best.rates[CREEP_RATE], best.rates["da_dt_mm_per_h"].abs()
        rows["uncertainty"] = 100 * errors * da_dt / creep.where(creep > 0)
    return BestEstimate(
        route, rows, best, doubts, standard.judged, plan.steps, all(map(route.solves, series.tests))
    )


def best_doubts(estimate: BestEstimate, tests: Sequence[Growth], standard: Reduction) -> Iterator[Finding]:
    """`tests` are those that C* describes."""
    for test in tests:
        rates = standard.rates_of(test)
        missing = int((estimate.rows["c_star"][rates.index].isna() & rates[C_STAR].notna()).sum())
        if missing:
            why = (
                not_tabulated(test.setup.specimen)
                or "they are outside the 3D table, or too near collapse for it"
            )
            yield warning(
                "no-best-estimate",
                f"{test.setup.name}: {missing} row(s) have no best estimate, since {why}. A plane model can put C* "
                'off by 25 % or more. Only 3D solves can give it: set best_by = "replay" in [ccg].',
            )
        unknown = rates[estimate.rows["c_star"][rates.index].isna()]
        yield from (doubt.about(test.setup.name) for doubt in eta_doubts(unknown))
    if not tests:
        return
    for step in estimate.steps:
        if (
            step.name == "fit"
            and step.is_taken
            and abs(shift := estimate.largest("fit")) > MATERIAL_SHIFT_PCT
        ):
            truer = step.relaxed.partition.name.lower()
            yield warning(
                "fit-moves-c-star",
                f"{step.label} moves C* by up to {shift:+.1f} % from the result of the measured tensile curve. "
                f'To report that result instead, set partition = "{truer}" in [ccg].',
            )
    if abs(shift := estimate.largest("reported")) > MATERIAL_SHIFT_PCT:
        yield warning(
            "far-from-best-estimate",
            f"The reported C* is up to {abs(shift):.1f} % {'above' if shift > 0 else 'below'} the best estimate, which "
            "treats the specimen in 3D. Annex A of the report shows why. "
            "rates.csv has that estimate as c_star_best_N_per_mm_h.",
        )
