"""The 95 % intervals of what rests on many rows: a growth law, an initiation time, and its law over a series."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from crackfront.creep.judging.budget import COVERAGE, NOISE, OWN_TO_A_TEST, Budget, Measurement
from crackfront.creep.judging.sources import Uncertainties
from crackfront.creep.record.trends import crossing_times, scatter
from crackfront.creep.reduction.growth_law import GrowthLaw
from crackfront.creep.reduction.line_budget import Error, line_budget
from crackfront.creep.reduction.rates import C_STAR, Reduction
from crackfront.creep.reduction.toughness import TIME

TIME_ENDS = ["initiation_time_low_h", "initiation_time_high_h"]
FIT_ENDS = ["B_low_h", "B_high_h", "k_low", "k_high", "time_factor"]


def law_with_budget(
    reduction: Reduction, budget: Budget, given: Uncertainties, overlap: int
) -> GrowthLaw | None:
    """`overlap` rates in a row draw on the same points."""
    if reduction.growth_law is None:
        return None
    valid = reduction.rates[reduction.rates["valid"]]
    x, y = np.log(valid[[C_STAR, "da_dt_mm_per_h"]].to_numpy().T)
    tests, errors = pd.factorize(valid["specimen"])[0], budget.errors(valid.index)
    return replace(reduction.growth_law, _budget=line_budget(x, y, tests, errors, _scatter(given), overlap))


def initiation_ends(
    table: pd.DataFrame, measurements: Sequence[Measurement], exponent: float, given: Uncertainties
) -> pd.DataFrame:
    """Of each time in `table`, for that specimen at its stated load and sizes.

    The growth at which the time is read is uncertain. So is the reference stress, and the time to a given creep strain
    goes with that to the minus creep `exponent`.
    """
    ends = pd.DataFrame(np.nan, table.index, TIME_ENDS)
    sides = COVERAGE * np.array([[-1.0], [1.0]])
    for each in measurements:
        record, specimen = each.test.record, each.test.setup.specimen
        own = table[(table["specimen"] == each.test.setup.name) & table[TIME].notna()]
        grown, hours = own["extension_mm"].to_numpy(float), own[TIME].to_numpy(float)
        # The reading at initiation and the one that it counts from each rest on a few rows.
        rows = np.maximum(np.searchsorted(record.time, record.force_applied + hours) / 8, 1)
        noise = scatter(record.time, record.crack_length) ** 2 * 2 / rows
        error = np.sqrt(noise + given.crack_signal_mm**2 + (given.of_growth(each.test) * grown) ** 2)
        levels = grown + sides * error
        read = crossing_times(record.time, record.crack_length, (specimen.crack_length + levels).round(9))
        read = np.where(np.isnan(read), hours * levels / grown, read - record.force_applied)
        stress = np.linalg.norm([np.ravel(shift.stress)[0] for shift in each.shifts.values()])
        gaps = np.hypot(read - hours, hours * np.expm1(sides * exponent * stress))
        ends.loc[own.index] = (hours + np.sign(sides) * gaps).clip(min=0).T
    return ends


def initiation_fit_ends(
    fits: pd.DataFrame, table: pd.DataFrame, standard: Reduction, budget: Budget, given: Uncertainties
) -> pd.DataFrame:
    """Of B and k in t = B C*^-k. Another specimen, at the tests' mean C*, initiates within `time_factor` of that."""
    ends, rates = pd.DataFrame(np.nan, fits.index, FIT_ENDS), standard.rates
    known = rates[budget.combined.notna()]
    for row, fit in fits.dropna(subset="k").iterrows():
        tests = table[
            (table["extension_mm"] == fit["extension_mm"]) & (table[C_STAR] > 0) & (table[TIME] > 0)
        ]
        nearest = (
            (known["crack_extension_mm"] - fit["extension_mm"]).abs().groupby(known["specimen"]).idxmin()
        )
        at = nearest.reindex(tests["specimen"])
        effects, faster = (each.reindex(at).fillna(0) for each in (budget.effects, budget.da_dt))
        errors = {
            name: Error(
                effects[name].to_numpy(), -faster[name].to_numpy(), name not in (*OWN_TO_A_TEST, NOISE)
            )
            for name in effects
        }
        x, y = np.log(tests[[C_STAR, TIME]].to_numpy(float).T)
        line = line_budget(x, y, np.arange(x.size), errors, _scatter(given))
        if np.isfinite(line.scatter):
            halves = line.half_width([1, 0]), line.half_width([0, 1]), line.half_width([1, x.mean()], True)
            with np.errstate(over="ignore"):
                factors = np.exp([-halves[0], halves[0], halves[2]])
            ends.loc[row] = [
                *fit["B_h"] * factors[:2],
                fit["k"] - halves[1],
                fit["k"] + halves[1],
                factors[2],
            ]
    return ends


def _scatter(given: Uncertainties) -> float | None:
    return None if given.specimen_scatter_pct is None else given.specimen_scatter_pct / 100
