"""The 95 % bounds of a predicted life, and what moves it.

Each input is moved alone to either end of its own 95 % range, and the shifts of ln life add in squares. NSW's lines are
limits and no scatter, so their shift adds in full. With n tests, a mean is known to the scatter over sqrt(n), which the
creep rate and the growth law share.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError
from crackfront.creep.prediction.calibration import Calibration, scatter_of
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.plan import Plan

LAW, UNTESTED = "growth law", "load or specimen not tested"
_STATED = ("initial crack", "load")  # the bounds take these as the case has them
_CASTS = 3.0  # the factor by which the creep rate differs between casts
_BY_RUPTURE_LAW, _BY_DUCTILITY = (0.5, 2.0), (0.1, 1.0)  # the damage at rupture
_CRACK, _LOAD = 0.25, 0.01  # mm, and a share


def sensitivity(plan: Plan, tests: Calibration) -> pd.DataFrame:
    """A row for each input, with the shifts of the life in percent. The largest is first."""
    course = grow(plan)
    rows: list[tuple[Any, ...]] = [
        (name, change, *np.sort([_life(each) / course.life for each in plans]))
        for name, change, plans in _changes(plan, course.delay, tests)
    ]
    for name, factor in (("scatter between specimens", tests.scatter), (UNTESTED, tests.unforeseen(plan))):
        rows += [(name, f"a factor of {factor:.3g}", 1 / factor, factor)] * (factor > 1)
    rows.sort(key=lambda row: np.nan_to_num(row[2] / row[3], nan=1.0))
    rows = [(name, change, 100 * (low - 1), 100 * (high - 1)) for name, change, low, high in rows]
    table = pd.DataFrame(rows, columns=["input", "change", "low_pct", "high_pct"])
    return table.assign(in_bounds=~table["input"].isin(_STATED))


def shares(table: pd.DataFrame, plan: Plan, calibration: Calibration) -> tuple[float, float]:
    """The bounds over the life. `table` may be that of another load."""
    rows = table[table["in_bounds"] & (table["input"] != UNTESTED)]
    shifts = np.abs(np.log1p(rows[["low_pct", "high_pct"]].to_numpy() / 100))
    in_full = (rows["input"] == LAW).to_numpy() & plan.law.is_range
    squares = (shifts[~in_full] ** 2).sum(axis=0) + math.log(calibration.unforeseen(plan)) ** 2
    low, high = np.sqrt(squares) + shifts[in_full].sum(axis=0)
    return math.exp(-low), math.exp(high)


def delays(plan: Plan, tests: Calibration) -> list[float]:
    """The least and the greatest k; none where the case sets the incubation."""
    if plan.initiation_time:
        return []
    if measured := tests.values("delay"):
        factor = scatter_of(np.log(measured).tolist()) ** (len(measured) ** -0.5)
        return [factor**side * (plan.delay or 1.0) for side in (-1, 1)]
    return [] if plan.delay else [1.0, plan.creep_exponent + 1]


def _changes(plan: Plan, delay: float, tests: Calibration) -> Iterator[tuple[str, str, list[Plan]]]:
    edges, plan = delays(plan, tests), replace(plan, delay=delay, initiation_time=None)
    grown, setup, specimen = len(tests.values("growth")), plan.setup, plan.setup.specimen
    law = tests.scatter ** ((2 * grown) ** -0.5) if grown else plan.law.scatter
    yield LAW, f"a factor of {law:.3g}", [plan.growing(law), plan.growing(1 / law)]
    # A measured growth rate already holds any error of the creep rate that it was found with.
    count = max(len(tests.values("creep")), grown)
    creep = tests.scatter ** ((2 * count) ** -0.5 / max(plan.law.phi, 0.5)) if count else _CASTS
    yield "creep rate", f"a factor of {creep:.3g}", [plan.creeping(creep), plan.creeping(1 / creep)]
    if edges:
        yield (
            "incubation",
            "its factor {:.3g} to {:.3g}".format(*edges),
            [replace(plan, delay=k) for k in edges],
        )
    if plan.rupture or plan.ductility:
        sums = [max(each, tests.borne) for each in (_BY_RUPTURE_LAW if plan.rupture else _BY_DUCTILITY)]
        yield (
            "rupture",
            "at a damage of {:.2g} to {:.2g}".format(*sums),
            [replace(plan, endurance=e) for e in sums],
        )
    step = min(_CRACK, specimen.ligament / 20, specimen.crack_length / 5)
    setups = [replace(setup, specimen=specimen.with_crack(specimen.crack_length + e)) for e in (step, -step)]
    yield _STATED[0], f"± {step:.2g} mm", [replace(plan, setup=each) for each in setups]
    yield _STATED[1], f"± {100 * _LOAD:g} %", [plan.at_load(setup.load * (1 + e)) for e in (_LOAD, -_LOAD)]


def _life(plan: Plan) -> float:
    """NaN where a change of crack or load leaves the table, or leaves the test no room to run."""
    with contextlib.suppress(InputError):
        if plan.setup.specimen.crack_length < (plan.final_crack_length or math.inf):
            return grow(plan).life
    return math.nan
