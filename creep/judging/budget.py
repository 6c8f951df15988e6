"""The uncertainty of C* in each row, source by source, in the manner of the GUM.

The plastic rate is exponential in most sources, so the interval is lopsided. Each source is therefore moved by 1.96
standard uncertainties each way, and the falls and the rises of C* are summed in squares apart.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.rates import Method
from crackfront.creep.judging.model_error import SlopeDoubt
from crackfront.creep.judging.noise import rate_noise
from crackfront.creep.judging.sources import Shift, Uncertainties, exponent_shift, input_shifts
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.line_budget import Error
from crackfront.creep.reduction.rates import CREEP_RATE, Reduction
from crackfront.materials.constitutive.laws import Material

COVERAGE = 1.96
NOISE, ETA, MODEL = "noise", "eta", "model"
OWN_TO_A_TEST = ("width", "thickness", "crack length", "crack growth")
"""The noise is each row's own. All other sources are shared by the tests, which may have had one rig and one gauge."""
_PARTS = [f"{part}_rate_mm_per_h" for part in ("total", "elastic", "plastic", "uncracked")]


@dataclass(frozen=True, eq=False)
class Measurement:
    """What is uncertain in a test, whichever way it is reduced. The noise is that of its two rates, in mm/h."""

    test: Growth
    shifts: dict[str, Shift]
    crack_noise: Floats
    gauge_noise: Floats

    @classmethod
    def of(cls, test: Growth, material: Material, method: Method, given: Uncertainties) -> "Measurement":
        return cls(test, input_shifts(test, material, given), *rate_noise(test, method))

    def with_strength_known(self, share: float) -> "Measurement":
        """With `share` of the tensile curve's uncertainty left."""
        strength = Shift(plastic=share * self.shifts["tensile curve"].plastic)
        return replace(self, shifts=self.shifts | {"tensile curve": strength})


@dataclass(frozen=True, eq=False)
class Budget:
    """A column for each source, and the rows of a reduction; blank where C* is not positive. All are shares.

    `lower` and `higher` are the change of C* with the source at each end of its interval, and `da_dt` that of the
    growth rate for one standard uncertainty.
    """

    lower: pd.DataFrame
    higher: pd.DataFrame
    da_dt: pd.DataFrame

    @cached_property
    def effects(self) -> pd.DataFrame:
        """On C*, of one standard uncertainty, with its sign."""
        return (self.higher - self.lower) / (2 * COVERAGE)

    @property
    def combined(self) -> pd.Series:
        return _in_squares(self.effects)

    @cached_property
    def ends(self) -> tuple[pd.Series, pd.Series]:
        """Of the 95 % interval, over C*."""
        falls, rises = np.minimum(self.lower, self.higher), np.maximum(self.lower, self.higher)
        return (1 - _in_squares(falls.clip(upper=0))).clip(lower=0), 1 + _in_squares(rises.clip(lower=0))

    def errors(self, rows: pd.Index) -> dict[str, Error]:
        """For a line of ln da/dt on ln C* through these rows. Their noise shows in its residuals."""
        effects, da_dt = self.effects.loc[rows], self.da_dt.loc[rows]
        return {
            name: Error(effects[name].to_numpy(), da_dt[name].to_numpy(), name not in OWN_TO_A_TEST)
            for name in effects
            if name != NOISE
        }


def budget_of(
    measurements: Sequence[Measurement],
    reduction: Reduction,
    given: Uncertainties,
    model: Mapping[str, SlopeDoubt] | None = None,
) -> Budget:
    """`model` is by test. The standard's C* has no error of the model, nor of eta, since it defines both."""
    tables = []
    groups = dict(list(reduction.rates.groupby("specimen", sort=False)))
    for each in measurements:
        name = each.test.setup.name
        if (rates := groups.get(name)) is not None:
            exponent = exponent_shift(each.test, reduction.route, reduction.rules.creep_exponent, given)
            if model:
                exponent = replace(exponent, plastic=model[name].by_exponent * given.creep_exponent_pct / 100)
            shifts = each.shifts | {"creep exponent": exponent}
            tables.append(_changes(each, rates, shifts, given, model[name] if model else None))
    names = max(map(list, tables), key=len)
    rows = [np.stack([table.get(name, 0 * table[NOISE]) for name in names], axis=-1) for table in tables]
    return Budget(
        *(pd.DataFrame(each, reduction.rates.index, names) for each in np.concatenate(rows, axis=1))
    )


def _changes(
    measured: Measurement,
    rates: pd.DataFrame,
    shifts: dict[str, Shift],
    given: Uncertainties,
    model: SlopeDoubt | None,
) -> dict[str, Floats]:
    """By source, the three fields of `Budget`."""
    creep, da_dt = rates[CREEP_RATE].to_numpy(), rates["da_dt_mm_per_h"].to_numpy()
    creep = np.where((creep > 0) & rates["eta"].notna(), creep, np.nan)
    total, elastic, plastic, uncracked = (rates[name].to_numpy() / creep for name in _PARTS)
    yielding = plastic if model is None else model.yielding * da_dt / creep
    ends = COVERAGE * np.array([[-1.0], [1.0]])

    def change(shift: Shift) -> Floats:
        parts = total * np.exp(ends * shift.total) - uncracked * np.exp(ends * shift.uncracked)
        by_growth = (
            elastic * np.exp(ends * shift.elastic) + plastic + yielding * np.expm1(ends * shift.plastic)
        )
        parts -= by_growth * np.exp(ends * shift.da_dt)
        return np.vstack([np.exp(ends * shift.factor) * parts - 1, shift.da_dt + 0 * creep])

    def even(found: Floats, stated_pct: float | None) -> Floats:
        return np.vstack([ends * (found if stated_pct is None else stated_pct / 100 + 0 * creep), 0 * creep])

    # The gauge's own rate is larger than the total where that was converted to the load line.
    with np.errstate(divide="ignore", invalid="ignore"):
        by_gauge = np.nan_to_num(total / measured.test.rates["total_rate_mm_per_h"].to_numpy(), posinf=0)
        by_crack = np.nan_to_num((elastic + plastic) / da_dt, posinf=0)
    noise = np.hypot(by_gauge * measured.gauge_noise, by_crack * measured.crack_noise) + 0 * creep
    found = {name: change(shift) for name, shift in shifts.items()} | {NOISE: even(noise, given.noise_pct)}
    if model is not None:
        found[ETA] = change(Shift(factor=given.eta_pct / 100))
        found[MODEL] = even(model.error * np.abs(da_dt) / creep / COVERAGE, given.model_pct)
    return found


def _in_squares(table: pd.DataFrame) -> pd.Series:
    return (table**2).sum(axis=1, skipna=False) ** 0.5
