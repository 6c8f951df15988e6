"""The growth law and the creep toughness of a case: as given, or from the tables of a `ccg` result."""

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.names import readable
from crackfront.creep.prediction.law import USUAL_PHI, CrackLaw, nsw_law
from crackfront.creep.reduction import toughness
from crackfront.creep.reduction.growth_law import C_STAR_UNITS, RATE_UNITS, fit_growth_law
from crackfront.creep.reduction.toughness import C_STAR, TIME, TOUGHNESS, Toughness
from crackfront.creep.welds.weld import crack_place
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.records.sources import Source
from crackfront.workflows.predict.case import GrowthSection, PredictCase
from crackfront.workflows.predict.ccg_result import places_in, read_columns

_RATE, _BEST = "da_dt_mm_per_h", "c_star_best_N_per_mm_h"
# D is the rate at 1 N/(mm h), a C* within most tests. NSW gives 0.008 for a ductility of 1 in plane stress, and 1
# for a ductility of 0.25 in plane strain or 0.008 in plane stress. Other units put D some 300 to 1,000 times off.
_USUAL_D, _POSSIBLE_D = (0.003, 1.0), (0.001, 2.5)
_USUAL_TEST = 1000.0  # hours, at which a primary term alone gives NSW its creep rate


def growth_law(case: PredictCase, material: Material, whole: Material, findings: list[Finding]) -> CrackLaw:
    """`material` is the metal at the crack, and `whole` has any layers."""
    given = case.growth
    if given.D and given.phi is not None:
        law = _given_law(given, given.D, given.phi)
        findings += _unit_doubts(law, units_stated=bool(given.rate_unit or given.c_star_unit))
        return law
    best = case.analysis.state == "3d" or bool(whole.layers)  # only the best estimate has a weld's eta
    if given.result and (fitted := _law_of_result(given.result, best, crack_place(whole))):
        findings += _unit_doubts(fitted, units_stated=True)
        return fitted
    if given.result and not (case.predict.calibrate and (case.ductility or case.test)):
        raise InputError(
            "gives no growth law: it needs three valid rows, over which C* varies and the rate rises with it",
            file=given.result,
            remedy="Add ductility, or give D and phi in place of result",
        )
    creep, primary = material.creep, material.primary
    if creep is None:
        assert primary
        creep = Norton(primary.p * primary.A * _USUAL_TEST ** (primary.p - 1), primary.n)
    return nsw_law(creep, case.ductility or 1.0)  # with no ductility, the tests must give its level


def measured_toughness(case: PredictCase, phi: float, findings: list[Finding]) -> Toughness | None:
    given, onset = case.growth, case.ccg.initiation_extension
    if given.toughness:
        return Toughness(given.toughness.H, given.toughness.j, "as given")
    if not given.initiation:
        return None
    table = read_columns(given.initiation, "initiation.csv", ["extension_mm", TIME, TOUGHNESS, C_STAR])
    table = table[np.isclose(table["extension_mm"], onset) & (table[TIME] > 0) & (table[TOUGHNESS] > 0)]
    if table.empty:
        findings.append(
            warning(
                "toughness-unused",
                f"{readable(given.initiation.name)} has no toughness at {onset:g} mm, and was not used. "
                "Set initiation_extension in [ccg] to an extension that it has, or give toughness in [growth].",
            )
        )
        return None
    slope = toughness.series_fits(table)["j"].max()
    source = f"from {len(table)} test(s) in {readable(given.initiation.name)}"
    if not slope >= 0:
        slope, source = (
            toughness.toughness_slope(phi),
            f"{source}, with the slope that the growth law implies",
        )
    size = float(np.exp(np.log(table[TOUGHNESS] * table[TIME] ** slope).mean()))
    return Toughness(size, slope, source, (table[TIME].min(), table[TIME].max()))


def _given_law(given: GrowthSection, coefficient: float, phi: float) -> CrackLaw:
    rate, c_star = RATE_UNITS[given.rate_unit or "mm/h"], C_STAR_UNITS[given.c_star_unit or "N/(mm h)"]
    ends = given.c_star_range
    return CrackLaw(
        coefficient * rate / c_star**phi,
        phi,
        "as given" if rate == c_star == 1 else "converted from the given units",
        (ends[0] * c_star, ends[1] * c_star) if ends else None,
        given.scatter or CrackLaw.scatter,
    )


def _law_of_result(source: Source, best: bool, place: str) -> CrackLaw | None:
    """Fitted again to the valid rows, which gives the band. In 3D, to the best estimate if it gives a law.

    Only the tests whose crack lay in the same `place` count.
    """
    rates = read_columns(
        source, "rates.csv", [_RATE, C_STAR, "valid"], optional=[_BEST, "valid_best", "specimen"]
    )
    if others := [name for name, own in places_in(source).items() if own != place]:
        rates = rates[~rates["specimen"].isin(others)]
        if rates.empty:
            raise InputError(
                f"has no test whose crack lay in {place}",
                file=source,
                remedy="Give the case the layers of those tests, or give D and phi in place of result",
            )
    choices = [(C_STAR, "valid", "valid rows")]
    if best and {_BEST, "valid_best"} <= set(rates):
        choices.insert(0, (_BEST, "valid_best", "best estimate"))
    for c_star, valid, name in choices:
        usable = rates[valid] & (rates[c_star] > 0) & (rates[_RATE] > 0)
        law = fit_growth_law(rates.assign(**{C_STAR: rates[c_star], "valid": usable}))
        if law and law.phi > 0:
            ends = np.array(law.c_star_range)
            scatter = float(np.max(law.band(ends)[1] / law.rate(ends)))
            return CrackLaw(
                law.D, law.phi, f"from the {name} of {readable(source.name)}", law.c_star_range, scatter
            )
    return None


def _unit_doubts(law: CrackLaw, units_stated: bool) -> list[Finding]:
    """Doubts about an unusual law. One that no metal follows is refused, unless its units were stated."""
    found = []
    if not USUAL_PHI[0] <= law.phi <= USUAL_PHI[1]:
        found.append(
            warning(
                "unusual-growth-law",
                f"phi is {law.phi:.3g}, and is usually {USUAL_PHI[0]:g} to {USUAL_PHI[1]:g}. "
                "Check the law in [growth].",
            )
        )
    if _USUAL_D[0] <= law.D <= _USUAL_D[1]:
        return found
    problem = (
        f"D is {law.D:.3g} in mm/h and N/(mm h), where metals have {_USUAL_D[0]:g} to {_USUAL_D[1]:g}: "
        "its units may be wrong"
    )
    is_possible = _POSSIBLE_D[0] <= law.D <= _POSSIBLE_D[1]
    if units_stated and is_possible:
        return [*found, note("unusual-growth-law", f"{problem}.")]
    if units_stated:
        return [*found, warning("unusual-growth-law", f"{problem}. Check the law in [growth].")]
    if _USUAL_D[1] < law.D:
        guess = f'If C* was in MPa m/h, add c_star_unit = "MPa m/h", which makes D {law.D / 1e3**law.phi:.3g}'
    else:
        guess = f'If da/dt was in m/h, add rate_unit = "m/h", which makes D {law.D * 1e3:.3g}'
    remedy = f'{guess}. If D is right, confirm it with c_star_unit = "N/(mm h)"'
    if not is_possible:
        raise InputError(problem, place="growth.D", remedy=remedy)
    return [*found, warning("unusual-growth-law", f"{problem}. {remedy}.")]
