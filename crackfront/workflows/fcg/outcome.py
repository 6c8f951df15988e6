"""All that `crackfront fcg` found, as the result and the report both draw on it."""

from dataclasses import dataclass

import pandas as pd

from crackfront.common.rates import Method
from crackfront.fatigue.growth.context import Context
from crackfront.fatigue.growth.fitting import LawFit
from crackfront.fatigue.growth.measured_closure import Closure
from crackfront.fatigue.growth.record import Series
from crackfront.fatigue.growth.specimens import specimen_scatter
from crackfront.fatigue.growth.treatments import Prediction
from crackfront.fatigue.growth.weld import Weld
from crackfront.workflows.fcg.case import FatigueGrowthCase

_ENDS = {
    "final_length": "{cycles:,.0f} cycles to {length:.4g} mm",
    "instability": "{cycles:,.0f} cycles to instability at {length:.4g} mm",
    "end_of_ligament": "{cycles:,.0f} cycles to the end of the ligament, at {length:.4g} mm",
    "arrest": "no failure: the crack is held shut at {length:.4g} mm",
}
TREATMENTS = {
    "none": "no residual stress",
    "k_res": "the residual stress as K_res",
    "initial_stress": "the initial stress at the tip",
    "redistributed_stress": "the redistributed stress near the tip",
    "measured_closure": "the measured closure",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    """A part is None, or empty, where the case has no data for it."""

    case: FatigueGrowthCase
    context: Context
    series: list[Series]
    method: Method | None
    rates: pd.DataFrame | None
    specimens: pd.DataFrame | None
    fits: dict[str, LawFit]
    unfitted: dict[str, str]
    closure: Closure | None
    weld: Weld | None
    prediction: Prediction | None

    def headline(self) -> list[str]:
        lines = []
        if self.rates is not None and self.specimens is not None:
            count = len(self.specimens)
            lines.append(
                f"The {str(self.method).replace('_', '-')} method gives {len(self.rates):,} growth "
                f"rate{'s' * (len(self.rates) > 1)} from {count} specimen{'s' * (count > 1)}. "
                f"Valid rates: {self.rates['valid'].sum():,}."
            )
            lines += [f"{name.capitalize()} law: {fit}." for name, fit in self.fits.items()]
            lines += _life_check(self.specimens.dropna(subset="predicted_cycles"))
        if (scatter := specimen_scatter(self.specimens)) is not None:
            lines += [
                f"{label}: mean {own['mean']:{form}}, standard deviation {own['standard_deviation']:{form}}."
                for key, label, form in (
                    ("paris_m", "Paris exponent m of each specimen alone", ".3f"),
                    ("measured_cycles", "Measured cycles of each specimen", ",.0f"),
                )
                if (own := scatter.get(key)) is not None and own.notna().all()
            ]
        if self.closure is not None:
            u = self.closure.table["u"]
            lines.append(
                f"The crack is open for a share U = {u.min():.3f} to {u.max():.3f} of the load range, "
                f"in {len(u)} measurement(s)."
            )
        if self.weld is not None:
            k_res = self.weld.table["k_res_MPa_sqrt_m"]
            lines.append(
                f"The residual stress is taken as {self.weld.profile}. "
                f"It adds K_res = {k_res.min():.3g} to {k_res.max():.3g} MPa sqrt(m) to K as the crack grows."
            )
        return lines

    def lives(self) -> list[str]:
        """The law, then a sentence for each treatment."""
        if self.prediction is None:
            return []
        return [f"The life is predicted by {self.prediction.law}."] + [
            f"With {TREATMENTS[row.treatment]}: "
            f"{_ENDS[row.end].format(cycles=row.life_cycles, length=row.crack_length_mm)}."
            for row in self.prediction.lives.itertuples()
        ]


def _life_check(specimens: pd.DataFrame) -> list[str]:
    if specimens.empty:
        return []
    predicted, measured = specimens[["predicted_cycles", "measured_cycles"]].mean()
    means = f" (means of {len(specimens)} specimens)" if len(specimens) > 1 else ""
    return [
        f"As a check, the Paris law predicts {predicted:,.0f} cycles where {measured:,.0f} were measured{means}."
    ]
