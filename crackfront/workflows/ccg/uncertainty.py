"""The uncertainty of a run: its budgets, as the files, the report and the console give them."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.rates import WINDOW, Method
from crackfront.creep.as_tested.ramps import Ramps
from crackfront.creep.judging.budget import COVERAGE, MODEL, NOISE, Budget, Measurement, budget_of
from crackfront.creep.judging.intervals import law_with_budget
from crackfront.creep.judging.sources import Uncertainties
from crackfront.creep.judging.steps import BestEstimate
from crackfront.creep.reduction.growth_law import GrowthLaw
from crackfront.creep.reduction.line_budget import SPECIMENS
from crackfront.creep.reduction.rates import Reduction

LOW, BEST, HIGH = (f"c_star_{name}_N_per_mm_h" for name in ("low", "best", "high"))
# By source: its key in [uncertainty], and what would lessen it.
_SOURCES = {
    "load": ("load_pct", "A closer calibration of the load"),
    "width": ("size_mm", "A closer measurement of the width"),
    "thickness": ("size_mm", "A closer measurement of the thickness"),
    "crack length": ("crack_length_mm", "A closer measurement of the initial crack"),
    "crack growth": (
        "crack_growth_pct",
        "A closer measurement of the crack's growth, on the fracture surface,",
    ),
    "gauge": ("gauge_pct", "A closer calibration of the displacement gauge"),
    "modulus": ("modulus_pct", "A closer measurement of the modulus"),
    "tensile curve": (
        "tensile_curve_pct",
        "A closely logged loading, or more tensile tests at the test temperature,",
    ),
    "creep rate": ("creep_rate_pct", "A gauge at the crack, in place of one that spans the plate,"),
    "creep exponent": (
        "creep_exponent_pct",
        "A better known creep exponent, stated as creep_exponent_pct in [uncertainty],",
    ),
    NOISE: ("noise_pct", "A larger crack_increment in [ccg], which averages the noise,"),
    "eta": ("eta_pct", "A better known η"),
    MODEL: ("model_pct", 'A replay of each test in 3D, by best_by = "replay" in [ccg],'),
}
_BETTER_REPLAY = "Creep constants that match the record, or a smaller growing_cell in [ccg],"


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """`standard` and `best` are the budgets of those rows, and the two laws have their own."""

    given: Uncertainties
    estimate: BestEstimate
    measurements: list[Measurement]
    standard: Budget
    best: Budget | None
    law: GrowthLaw | None
    best_law: GrowthLaw | None
    strength_pct: dict[str, float]
    """The standard uncertainty of each strength that the best estimate takes from a loading curve."""

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The best estimate with its interval, and each source's signed effect."""
        c_star = self.estimate.rows["c_star"]
        low, high = self.best.ends if self.best else (np.nan, np.nan)
        table = pd.DataFrame({BEST: c_star, LOW: c_star * low, HIGH: c_star * high})
        effects = self.best.effects.assign(combined=self.best.combined) if self.best else pd.DataFrame()
        names = [*_SOURCES, "combined"]
        effects = effects.reindex(columns=names, fill_value=0.0).where(table[LOW].notna())
        return table.join(100 * effects.set_axis([f"{name.replace(' ', '_')}_pct" for name in names], axis=1))

    @cached_property
    def judged(self) -> pd.Index:
        """The rows that are summed up: those that are valid by the best estimate or, with none, all that have one."""
        known = self.rows[LOW].notna()
        valid = known & self.estimate.rows["valid"]
        return self.rows.index[valid if valid.any() else known]

    @cached_property
    def table(self) -> pd.DataFrame:
        """Standard uncertainties by source: of the input, of C* over the judged rows, and of the best law."""
        columns = ["source", "input", "c_star_median_pct", "c_star_largest_pct", "da_dt_pct", "phi"]
        if self.best is None or self.judged.empty:
            return pd.DataFrame(columns=columns)
        sizes = 100 * self.best.effects.assign(combined=self.best.combined).loc[self.judged].abs()
        rate, phi = (
            (pd.Series(each) for each in self.best_law._parts()) if self.best_law else (pd.Series(),) * 2
        )
        names = [*sizes.columns[:-1], *rate.index.difference(sizes.columns), "combined"]
        for each in (rate, phi):
            each["combined"] = np.linalg.norm(each) if self.best_law else np.nan
        inputs = pd.Series({name: self._input(name) for name in names})
        parts = [pd.Series(names, names), inputs, sizes.median(), sizes.max(), 100 * rate, phi]
        return pd.concat(parts, axis=1, keys=columns).loc[names].reset_index(drop=True)

    @property
    def statement(self) -> str:
        if self.judged.empty:
            return ""
        rows = self.rows.loc[self.judged]
        below, above = ((rows[end] / rows[BEST] - 1).abs().median() * 100 for end in (LOW, HIGH))
        text = (
            f"In a typical row, the best estimate's 95 % interval runs from -{below:.0f} to +{above:.0f} %."
        )
        welded, best = self.estimate.route.welded, self.estimate.reduction
        if afresh := [name for name in welded.welds if name not in best.overlays] if welded and best else []:
            text += (
                f" The weld of {', '.join(afresh)} was loaded afresh at each crack length and not replayed, so the "
                "interval holds the whole allowance for the yielded metal behind the tip."
            )
        return text

    @property
    def advice(self) -> str:
        sizes = self.table.set_index("source")["c_star_median_pct"].drop("combined", errors="ignore")
        if not (sizes > 0).any():
            return ""
        largest = sizes.idxmax()
        if largest == MODEL and self.estimate.by != "replay" and self.estimate.route.welded:
            return ""  # not every weld can be replayed
        is_replayed = largest == MODEL and self.estimate.by == "replay"
        return f"{_BETTER_REPLAY if is_replayed else _SOURCES[largest][1]} would narrow it most."

    @property
    def scatter_statement(self) -> str:
        """What the laws' intervals hold of the scatter between specimens."""
        if (law := self.best_law or self.law) is None or law._budget is None:
            return ""
        if np.isnan(law._budget.scatter):
            return "The intervals of D and φ hold for this one specimen. They leave out the scatter between specimens."
        freedom = law._budget.freedoms.get(SPECIMENS, np.inf)
        text = f"The intervals of D and φ allow for a scatter of {100 * law._budget.scatter:.1f} % between specimens."
        return text + " With so few tests, that scatter is only roughly known." * (freedom < 3)

    def to_dict(self) -> dict[str, Any]:
        return {
            "statement": " ".join(filter(None, (self.statement, self.advice, self.scatter_statement))),
            "inputs": asdict(self.given),
            "budget": self.table.to_dict("records"),
        }

    def _input(self, source: str) -> str:
        if source == "tensile curve" and self.strength_pct and self.given.tensile_curve_pct:
            names = (each.test.setup.name for each in self.measurements)
            sizes = (self.strength_pct.get(name, self.given.tensile_curve_pct) for name in names)
            return f"{_extent(sizes)}, with the loading curve"
        key = _SOURCES[source][0] if source in _SOURCES else "specimen_scatter_pct" * (source == SPECIMENS)
        if key and (value := getattr(self.given, key)) is not None:
            return f"{value:g} {'mm' if key.endswith('_mm') else '%'}"
        if source == "crack growth":
            return _extent(100 * self.given.of_growth(each.test) for each in self.measurements)
        by = "solves" if self.estimate.is_solved and self.estimate.by == "table" else self.estimate.by
        return {MODEL: f"of the {by}", "combined": ""}.get(source, "from the records")


def _extent(percents: Iterable[float]) -> str:
    sizes = sorted(percents)
    return " to ".join(dict.fromkeys(f"{size:.1f}" for size in (sizes[0], sizes[-1]))) + " %"


def uncertainty_of(
    measurements: list[Measurement],
    standard: Reduction,
    best: BestEstimate,
    method: Method,
    given: Uncertainties,
    ramps: Ramps,
) -> Uncertainty:
    overlap, own = WINDOW[method] - 1, budget_of(measurements, standard, given)
    law, budget, best_law = law_with_budget(standard, own, given, overlap), None, None
    left = {name: 100 * ramps.checks[name].fit.spread / COVERAGE for name in best.route.strengths}
    if best.reduction:
        stated = given.tensile_curve_pct
        narrowed = [
            each.with_strength_known(left.get(each.test.setup.name, stated) / (stated or 1.0))
            for each in measurements
        ]
        budget = budget_of(narrowed, best.reduction, given, best.doubts)
        best_law = law_with_budget(best.reduction, budget, given, overlap)
    return Uncertainty(given, best, measurements, own, budget, law, best_law, left)
