"""The creep toughness at a set growth, and its fits over a series of tests. The formulas are recalled.

    Kmat_c^2 = K^2 + E' eta/(tips B_N b) (U_p + m/(m + 1) U_c)

U_c is the load times the creep displacement up to that growth, and U_p the plastic area under the loading curve,
n/(n + 1) P V_p. On the load line of a CCT the two factors are those of its C*. A series follows Kmat_c = H t^-j, in
MPa sqrt(m) and hours, and its initiation times follow t = B C*^-k.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.common.regression import fit_linear
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_ratio
from crackfront.creep.record.disturbances import between
from crackfront.creep.record.growth import Growth, initiation_time
from crackfront.creep.record.trends import line_between
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.rates import Reduction
from crackfront.materials.constitutive.creep_strain import creep_strain
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.reference_stress import local_power_law
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus

EXTENSIONS = (0.2, 0.5)  # mm
TIME, TOUGHNESS, C_STAR = "initiation_time_h", "toughness_MPa_sqrt_m", "c_star_N_per_mm_h"
_COLUMNS = ["specimen", "extension_mm", TIME, TOUGHNESS, "k_MPa_sqrt_m", "j_plastic_N_per_mm"]
_COLUMNS += ["j_creep_N_per_mm", C_STAR, "plastic_from"]
_FIT_COLUMNS = ["extension_mm", "tests", "H_MPa_sqrt_m", "j", "j_error", "B_h", "k", "k_error"]
_LEAST_SPREAD = 1.5  # of the times or of C*, below which a slope is noise
_CLEAR_YIELDING = 0.25  # of the elastic displacement: less is lost in the error of a compliance not measured
_WINDOW = 0.05  # of the initiation time, to either side, over which the displacement is smoothed
_RATE_WINDOW, _RATE_ERROR = 1 / 3, 0.1  # the same for its rate, which primary creep then moves by under 2 %


@dataclass(frozen=True)
class Toughness:
    """Kmat_c = H hours^-j in MPa sqrt(m). `hours` is the range that was measured."""

    H: float
    j: float
    source: str
    hours: tuple[float, float] | None = None
    is_implied: bool = False

    def __call__(self, hours: Any) -> Any:
        return self.H * hours**-self.j

    def __str__(self) -> str:
        return f"Kmat_c = {self.H:.4g} t^-{self.j:.3g} in MPa √m and hours, {self.source}"


def toughness_slope(phi: float) -> float:
    """The j of a growth law: a set growth D C*^phi t takes Kmat_c^2 = E' C* t. It is kept within 0 to 0.5."""
    return (1 / float(np.clip(phi, 0.5, 1.0)) - 1) / 2


def initiation_table(
    tests: Sequence[Growth], reduction: Reduction, onset: float, brittle: Collection[str]
) -> pd.DataFrame:
    """A row for each test and each of 0.2 mm, 0.5 mm and `onset`; blank where the record does not cross it."""
    rows = []
    for test in tests:
        rates = reduction.rates_of(test)
        for extension in sorted({*EXTENSIONS, onset}):
            row = {"specimen": test.setup.name, "extension_mm": extension}
            if (hours := initiation_time(test, extension)) is not None:
                row |= {TIME: hours} | _at_initiation(
                    test, rates, reduction, extension, hours, test.setup.name in brittle
                )
            rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)


def series_fits(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each extension at which the tests differ enough to fit. Errors are 95 %, and need three tests."""
    rows = []
    for extension, tests in table.groupby("extension_mm"):
        fits = [
            *falling_power_law(tests[TIME], tests[TOUGHNESS]),
            *falling_power_law(tests[C_STAR], tests[TIME]),
        ]
        if np.isfinite(fits).any():
            rows.append([extension, int(tests[TIME].count()), *fits])
    return pd.DataFrame(rows, columns=_FIT_COLUMNS)


def toughness_doubts(table: pd.DataFrame, fits: pd.DataFrame) -> Iterator[Finding]:
    for name in table["specimen"][table[TIME].notna() & table[TOUGHNESS].isna()].unique():
        yield warning(
            "no-toughness",
            f"{name}: there is no creep toughness, since the elastic and plastic displacements up to initiation "
            "are unknown, or exceed the measured one. Check the gauge and the modulus.",
        )
    for extension in fits["extension_mm"][fits["j"] < 0]:
        yield warning(
            "toughness-rises",
            f"The creep toughness at {extension:g} mm rises with time over these tests. Do not extrapolate it.",
        )


def falling_power_law(x: pd.Series, y: pd.Series) -> list[float]:
    """c, e and the error of e in y = c x^-e."""
    known = (x > 0) & (y > 0)
    if known.sum() < 2 or x[known].max() < _LEAST_SPREAD * x[known].min():
        return [math.nan] * 3
    line = fit_linear(np.log(y[known]), np.log(x[known]))
    return [math.exp(line.intercept), -line.slope, float(np.ptp(line.bounds()[1])) / 2]


def _at_initiation(
    test: Growth, rates: pd.DataFrame, reduction: Reduction, extension: float, hours: float, is_brittle: bool
) -> dict[str, Any]:
    setup, specimen, record = test.setup, test.setup.specimen, test.record
    material, state, m = reduction.route.material, reduction.route.state, reduction.rules.creep_exponent
    start, at = np.array([specimen.crack_length]), record.force_applied + hours
    law = local_power_law(specimen, material, state, setup.load, setup.computed_h_table(state))
    n = law.n if law else m

    def early(values: pd.Series, grown: float = 0.0) -> float:
        known = np.isfinite(values)
        order = np.argsort(lengths := rates["crack_extension_mm"][known].to_numpy())
        return (
            float(np.interp(grown, lengths[order], values[known].to_numpy()[order]))
            if known.any()
            else np.nan
        )

    def ratio(exponent: float) -> float:
        return float(gauge_ratio(setup, state, start, exponent)[0])

    def j_of(displacement: float, exponent: float) -> float:
        moved, eta = displacement / ratio(exponent), early(rates["eta"])
        return parameters.c_star(
            specimen, setup.load, start[0], moved, exponent, gauge=setup.measured, eta=eta
        )

    at_gauge = rates["elastic_rate_mm_per_h"] * ratio(1.0) + rates["plastic_rate_mm_per_h"] * ratio(n)
    crept = _displacement_at(test, at, hours) - record.displacement[0]
    per_growth = at_gauge / rates["da_dt_mm_per_h"]
    crept -= extension * early(per_growth, extension / 2)
    crept -= float(np.diff(_plate_creep(test, material, np.array([record.time[0], at])))[0])
    if is_brittle:  # next to no creep, so the difference may fall either way
        crept = max(crept, 0.0)
    elastic = record.measured_elastic or _elastic(test, material, reduction) * ratio(1.0)
    yielded = max(record.displacement[0] - elastic, 0.0)
    # A gauge length yields too, which is no work on the crack.
    from_ramp = record.has_ramp and not setup.gauge_length
    from_ramp = from_ramp and bool(record.measured_elastic or yielded > _CLEAR_YIELDING * elastic)
    plastic_j = j_of(yielded, n) if from_ramp else _first_plastic_j(rates)
    k, creep_j = specimen.stress_intensity(setup.load), j_of(crept, m) if crept >= 0 else np.nan
    modulus = effective_modulus(material.modulus, material.poisson, state)
    if at >= rates["time_h"].iloc[0]:
        sound = rates[C_STAR].where((rates[C_STAR] > 0) & ~test.disturbed.any(axis=1).to_numpy())
        c_star = float(np.interp(at, rates["time_h"], sound, right=np.nan))
    else:
        creep_rate = _creep_rate_at(test, material, at, hours, early(per_growth, extension))
        c_star = j_of(creep_rate, m) * specimen.ligament / (specimen.ligament - extension)
    return {
        TOUGHNESS: math.sqrt(k**2 + modulus * (plastic_j + creep_j)) / SQRT_MM_PER_SQRT_M,
        "k_MPa_sqrt_m": k / SQRT_MM_PER_SQRT_M,
        "j_plastic_N_per_mm": plastic_j,
        "j_creep_N_per_mm": creep_j,
        C_STAR: np.nan if is_brittle else c_star,
        "plastic_from": "ramp" if from_ramp else "material",
    }


def _creep_rate_at(test: Growth, material: Material, at: float, hours: float, per_growth: float) -> float:
    """At the gauge, from the record's own rows, for a time before the first rate. NaN unless rows lie close by."""
    record, reach = test.record, _RATE_WINDOW * hours
    near = record.time[np.abs(record.time - at) <= reach]
    if not (near.size and near[0] < at < near[-1]) or between(test.breaks, near[0], near[-1]):
        return np.nan
    moved = record.displacement - per_growth * record.crack_length - _plate_creep(test, material, record.time)
    line = line_between(record.time, moved, near[0], near[-1], at)
    return line.slope if line and line.error < _RATE_ERROR * line.slope else np.nan


def _plate_creep(test: Growth, material: Material, time: Floats) -> Floats:
    hours = (time - test.record.hold_start).clip(min=0)
    return test.setup.plate_stretch(lambda stress: creep_strain(material, stress, hours)) + 0 * hours


def _displacement_at(test: Growth, at: float, hours: float) -> float:
    time, values = test.record.time, test.record.displacement
    line = line_between(time, values, at - _WINDOW * hours, at + _WINDOW * hours, at)
    return line.value if line else float(np.interp(at, time, values))


def _elastic(test: Growth, material: Material, reduction: Reduction) -> float:
    start = np.array(test.setup.specimen.crack_length)
    return float(measured(test.setup, elastic_parts(test.setup, material, reduction.route.state, start)))


def _first_plastic_j(rates: pd.DataFrame) -> float:
    """J_p of the rows, carried back to the first crack length."""
    grown, j = rates["crack_extension_mm"].to_numpy(), rates["j_plastic_N_per_mm"].to_numpy()
    later = np.flatnonzero((grown > grown[0] + EXTENSIONS[0]) & (j > 0))
    if not later.size or not j[0] > 0:
        return float(j[0])
    return float(j[0] * (j[0] / j[later[0]]) ** (grown[0] / (grown[later[0]] - grown[0])))
