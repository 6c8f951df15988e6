"""From measured rates to the table of creep rates, crack tip parameters and validity."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding
from crackfront.creep import mouth
from crackfront.creep.gauge_parts import uncracked_rate
from crackfront.creep.partitions.overlay import Overlay
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.growth_law import GrowthLaw, fit_growth_law
from crackfront.creep.reduction.route import Route
from crackfront.creep.reduction.validity import Limits, failed_criteria, reasons
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, State, effective_modulus

C_STAR, CREEP_RATE = "c_star_N_per_mm_h", "creep_rate_mm_per_h"
_FIRST_COLUMNS = [
    *("time_h", "crack_length_mm", "da_dt_mm_per_h", "total_rate_mm_per_h", "elastic_rate_mm_per_h"),
    *("plastic_rate_mm_per_h", CREEP_RATE, C_STAR, "valid", "reason", "specimen"),
]


@dataclass(frozen=True)
class Rules:
    """What every route shares."""

    creep_exponent: float
    limits: Limits


@dataclass(frozen=True, eq=False)
class Reduction:
    """The rows of all specimens by one route, and the law through the valid ones."""

    route: Route
    rules: Rules
    rates: pd.DataFrame
    growth_law: GrowthLaw | None
    findings: list[Finding]
    overlays: dict[str, Overlay]
    """Of a growing crack, by the test's name."""

    @property
    def judged(self) -> pd.Series:
        """The rows over which a shift of C* is summed up: the valid ones or, with none, those of positive C*."""
        valid = self.rates["valid"]
        return valid if valid.any() else self.rates[C_STAR] > 0

    def rates_of(self, test: Growth) -> pd.DataFrame:
        return self.rates[self.rates["specimen"] == test.setup.name]


def reduce_tests(
    tests: Sequence[Growth], route: Route, rules: Rules, slopes: Sequence[Slopes] | None = None
) -> Reduction:
    """`slopes` are the route's, where they are known already."""
    found = list(zip(tests, slopes or route.slopes(tests), strict=True))
    rates = pd.concat([_table(test, own, route, rules) for test, own in found], ignore_index=True)
    findings = [doubt.about(test.setup.name) for test, own in found for doubt in own.findings]
    overlays = {test.setup.name: own.overlay for test, own in found if own.overlay}
    return Reduction(route, rules, rates, fit_growth_law(rates), findings, overlays)


def _table(test: Growth, slopes: Slopes, route: Route, rules: Rules) -> pd.DataFrame:
    setup, specimen, load = test.setup, test.setup.specimen, test.setup.load
    material, state = route.material, route.state
    rows = test.rates.assign(specimen=setup.name)
    crack, total = rows["crack_length_mm"].to_numpy(), rows["total_rate_mm_per_h"]
    rows["elastic_rate_mm_per_h"] = elastic = slopes.elastic * rows["da_dt_mm_per_h"]
    rows["plastic_rate_mm_per_h"] = plastic = slopes.plastic * rows["da_dt_mm_per_h"]
    rows["uncracked_rate_mm_per_h"] = uncracked = uncracked_rate(
        setup, material, rows["hold_time_h"].to_numpy()
    )
    ratio = mouth.gauge_ratio(setup, state, crack, rules.creep_exponent)
    if slopes.steady and slopes.steady.gauge_ratio is not None:
        ratio = slopes.steady.gauge_ratio
    rows["creep_rate_mm_per_h"] = creep = (
        total - slopes.at_gauge * rows["da_dt_mm_per_h"] - uncracked
    ) / ratio
    if setup.is_converted:
        rows["total_rate_mm_per_h"] = total = elastic + plastic + creep
        rows["displacement_mm"] = _load_line_displacement(test, slopes, ratio, state)
    rows["creep_share"] = creep / (total - uncracked).where(total > uncracked)

    k = specimen.stress_intensity(load, crack)
    rows["k_MPa_sqrt_m"] = k / SQRT_MM_PER_SQRT_M
    rows["j_plastic_N_per_mm"] = slopes.plastic_j
    table = setup.computed_h_table(state)
    computed = parameters.computed_eta(specimen, crack, rules.creep_exponent, setup.measured, state, table)
    if slopes.steady:
        per_eta = parameters.c_star(
            specimen, load, crack, 1.0, rules.creep_exponent, gauge=setup.measured, eta=1.0
        )
        computed = slopes.steady.c_star_per_rate / per_eta
    eta = computed if route.computes_eta(specimen) else route.eta or specimen.recalled_eta(crack)
    eta = np.multiply(eta, slopes.eta_ratio)
    rows["eta"], rows["computed_eta"] = eta, computed
    c_star = parameters.c_star(
        specimen, load, crack, creep, rules.creep_exponent, gauge=setup.measured, eta=eta
    )
    rows["c_star_N_per_mm_h"] = c_star
    rows["c_t_N_per_mm_h"] = parameters.c_t(specimen, load, crack, creep, setup.measured)
    modulus = effective_modulus(material.modulus, material.poisson, state)
    rows["transition_time_h"] = parameters.transition_time(
        k, modulus, rules.creep_exponent, c_star.where(c_star > 0)
    )

    failed = failed_criteria(rows, test, rules.limits, slopes.gap)
    rows["valid"], rows["reason"] = ~failed.any(axis=1), reasons(failed)
    return rows[_FIRST_COLUMNS + [name for name in rows if name not in _FIRST_COLUMNS]]


def _load_line_displacement(test: Growth, slopes: Slopes, creep_ratio: Floats, state: State) -> Floats:
    """Up to the first rate, what is due neither to elastic loading nor to growth is converted as creep is."""
    record = test.record
    elastic = np.clip(record.displacement[0], 0, record.elastic)
    first, total = int(np.isfinite(creep_ratio + slopes.at_gauge).argmax()), slopes.elastic + slopes.plastic
    grown = test.rates["crack_extension_mm"].iloc[0]
    rest = test.rates["displacement_mm"].iloc[0] - elastic - slopes.at_gauge[first] * grown
    start = (
        elastic / mouth.initial_ratio(test.setup, state) + total[first] * grown + rest / creep_ratio[first]
    )
    return mouth.load_line_displacement(test.rates, start, total, slopes.at_gauge, creep_ratio)
