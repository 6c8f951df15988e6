"""The best estimate of C*, and how far the fit, the plane assumption and eta each lead away from it.

The best estimate is in 3D, on the real curve if there is one, with the eta of a Norton solid of the specimen's
own shape. Each shift is that of C* when one of these three gives way to the usual choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.analyses.solid_solves import solved_between
from crackfront.common.errors import AnalysisError
from crackfront.common.processes import has_fe_stack
from crackfront.creep.judging.sensitivity import MATERIAL_SHIFT_PCT
from crackfront.creep.partitions.table import plastic_rate_error
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import GrowthLaw
from crackfront.creep.reduction.parameters import computed_eta
from crackfront.creep.reduction.rates import Reduction, Route, Rules, reduce_tests
from crackfront.materials.laws import Hardening
from crackfront.specimens.h_solid import not_tabulated, tabulated_functions
from crackfront.specimens.specimen import state_in_words

_ROUGH_PCT = 10.0
_CREEP, _C_STAR = "creep_rate_mm_per_h", "c_star_N_per_mm_h"
_SOLVE_IT = 'Only 3D solves can give it: set state = "3d" in [analysis]'


@dataclass(frozen=True, eq=False)
class BestEstimate:
    """`rows` match the reported ones. They hold `c_star` and `valid`, and in percent each shift, the `reported`
    C*'s own, and the `uncertainty` that the table's plastic rate leaves. `judged` are the rows summed up."""

    method: str
    rows: pd.DataFrame
    law: GrowthLaw | None
    judged: pd.Series
    labels: dict[str, str]
    """What stands in place of the best choice, for each shift that is known."""
    warnings: list[str]

    def largest(self, column: str) -> float:
        values = self.rows[column][self.judged].dropna()
        return float(max(values, key=abs)) if len(values) else np.nan

    @property
    def statement(self) -> str:
        moves = [f"{label} by up to {self.largest(name):+.1f} %" for name, label in self.labels.items()]
        if "plane" not in self.labels:
            known = f" C* is moved, through {moves[0]}." if moves else ""
            return f"How far the plane assumption and eta move C* is not known for this test.{known}"
        rough, gap = self.largest("uncertainty"), self.largest("reported")
        distance = f"up to {gap:+.1f} % from " if abs(gap) >= 0.05 else ""
        accuracy = f", good to about {max(rough, 3):.0f} %" if rough > 0 else ""
        return (
            f"For this test C* is moved through {', '.join(moves[:-1])} and {moves[-1]}; the reported C* is "
            f"{distance}the best estimate ({self.method}{accuracy})."
        )


def with_solid_functions(test: Growth, rules: Rules, exponent: float) -> Growth:
    """The test with its 3D h functions: the shipped ones or, for a 3D reduction that they fall short of, its own."""
    specimen, highest = test.setup.specimen, max(exponent, rules.creep_exponent)
    ends = test.rates["crack_length_mm"].agg(["min", "max"]).to_numpy() / specimen.span
    functions = tabulated_functions(specimen)
    if rules.state == "3d" and not (functions and functions.covers(ends, highest).all()):
        if has_fe_stack():
            functions = solved_between(specimen, ends[0], ends[1], highest, rules.solving)
        elif functions is None:
            raise AnalysisError(
                f"{test.setup.name} needs 3D solves, since {not_tabulated(specimen)}. They need dolfinx, which "
                "installs with crackfront on Linux x86-64; elsewhere, see environment.yml, or use a plane state."
            )
    return replace(test, setup=replace(test.setup, solid_functions=functions))


def best_estimate(
    tests: Sequence[Growth], reported: Reduction, truest: Reduction, fits: Sequence[Reduction]
) -> BestEstimate:
    """`truest` is the run's own result on the real material. `fits` are the first of them and its rivals, if the
    material is a curve that they stand for."""
    rules, rates = reported.rules, reported.rates
    solved = rules.state == "3d" and truest.route.is_solved
    route = truest.route if solved else replace(truest.route, partition="table")
    covered = [test for test in tests if test.setup.solid_functions]
    rows = pd.DataFrame(np.nan, rates.index, ["c_star", "fit", "plane", "eta", "reported", "uncertainty"])
    rows["valid"], labels, law = False, {}, None

    if fits:
        shifts = pd.concat([_shift(fit.rates[_CREEP], truest.rates[_CREEP]) for fit in fits], axis=1)
        rows["fit"], labels["fit"] = shifts.iloc[:, 0], fits[0].route.source
        rows["least_fit"], rows["greatest_fit"] = shifts.min(axis=1), shifts.max(axis=1)
    if covered:
        place = rates.index[rates["specimen"].isin([test.setup.name for test in covered])]
        solid = replace(rules, state="3d", eta="computed")
        best = truest if solid == rules else reduce_tests(covered, route, solid)
        found, law = best.rates.set_axis(place), best.growth_law
        rows["c_star"], rows["valid"] = found[_C_STAR], found["valid"].reindex(rates.index, fill_value=False)
        rows["reported"] = _shift(rates[_C_STAR], found[_C_STAR])
        plane = replace(rules, state="plane_strain") if rules.state == "3d" else rules
        flat = truest.rates if plane is rules else _in_a_plane(covered, route, plane).set_axis(place)
        rows["plane"], labels["plane"] = _shift(flat[_CREEP], found[_CREEP]), state_in_words(plane.state)
        usual, labels["eta"] = _usual_eta(tests, reported)
        rows["eta"] = _shift(usual, found["eta"])
        error = plastic_rate_error(found["elastic_rate_mm_per_h"], found["plastic_rate_mm_per_h"])
        rows["uncertainty"] = 100 * error * (not solved) / found[_CREEP].where(found[_CREEP] > 0)

    law_used = "the real curve" if isinstance(route.material.plastic, Hardening) else route.source
    model = {"fe": "3D solves", "growing": "a 3D growing crack"}.get(route.partition, "the 3D table")
    method = f"{model}, {law_used}, computed eta"
    estimate = BestEstimate(method, rows, law, reported.judged, labels, [])
    known = {name: label for name, label in labels.items() if np.isfinite(estimate.largest(name))}
    estimate = replace(estimate, labels=known if {"plane", "eta"} <= set(known) else _only_fit(known))
    return replace(estimate, warnings=_doubts(estimate, tests, reported))


def _only_fit(labels: dict[str, str]) -> dict[str, str]:
    return {name: label for name, label in labels.items() if name == "fit"}


def _in_a_plane(tests: Sequence[Growth], route: Route, rules: Rules) -> pd.DataFrame:
    """By the table where the plane model collapses: a CCT's grooves make it stronger than plane strain."""
    try:
        return reduce_tests(tests, route, rules).rates
    except AnalysisError:
        return reduce_tests(tests, replace(route, partition="table"), rules).rates


def _usual_eta(tests: Sequence[Growth], reported: Reduction) -> tuple[pd.Series, str]:
    rules, rates = reported.rules, reported.rates
    if rules.eta == "computed" and rules.state != "3d":
        return rates["eta"], "the plane eta"
    if isinstance(rules.eta, float | int):
        return rates["eta"], "the given eta"
    state = "plane_strain" if rules.state == "3d" else rules.state
    etas, kinds = [], set()
    for test in tests:
        setup, specimen, crack = test.setup, test.setup.specimen, test.rates["crack_length_mm"].to_numpy()
        kinds.add("recalled" if specimen.eta_formula else "plane")
        etas.append(
            specimen.recalled_eta(crack)
            if specimen.eta_formula
            else computed_eta(
                specimen, crack, rules.creep_exponent, setup.measured, state, setup.computed_h_table(state)
            )
        )
    return pd.Series(np.concatenate(etas)), f"the {' or '.join(sorted(kinds))} eta"


def _shift(other: pd.Series, best: pd.Series) -> pd.Series:
    return 100 * (other / best.where(best > 0) - 1)


def _doubts(estimate: BestEstimate, tests: Sequence[Growth], reported: Reduction) -> list[str]:
    found, is_plane = [], reported.rules.state != "3d"
    for test in tests:
        own = reported.rates["specimen"] == test.setup.name
        missing = int((estimate.rows["c_star"].isna() & reported.rates[_C_STAR].notna() & own).sum())
        if missing and is_plane:
            why = (
                not_tabulated(test.setup.specimen)
                or "they are outside the 3D table, or too near collapse for it"
            )
            found.append(
                f"{test.setup.name}: {missing} row(s) have no best estimate, since {why}. A plane model can put C* "
                f"off by 25 % or more. {_SOLVE_IT}."
            )
    if abs(shift := estimate.largest("reported")) > MATERIAL_SHIFT_PCT:
        found.append(
            f"The reported C* is up to {shift:+.0f} % from the best estimate ({estimate.method}), which is "
            "c_star_best_N_per_mm_h in rates.csv."
        )
    if (rough := estimate.largest("uncertainty")) > _ROUGH_PCT:
        remedy = _SOLVE_IT if is_plane else 'Only 3D solves can give it: set partition = "fe" in [ccg]'
        found.append(
            f"So much of the rate is plastic that the table's best estimate may be off by {rough:.0f} %. "
            + remedy.replace("give it", "give it closely")
            + "."
        )
    return found
