"""The material's tensile and creep constants, and where they came from."""

from collections.abc import Iterator

import pandas as pd

from crackfront.creep.welds.weld import Weld
from crackfront.materials.constitutive.laws import PARENT
from crackfront.materials.creep_curves.plot import plot_minimum_rates
from crackfront.reports.builder import Report
from crackfront.workflows.ccg.content import Content

_CURVE_HEADINGS = {
    "curve": "Creep test",
    "stress_MPa": "Stress\n(MPa)",
    "minimum_rate_per_h": "Minimum rate\n(1/h)",
}


def add(report: Report, content: Content) -> None:
    given = content.given
    report.heading("Material")
    report.facts(dict(_constants(content)), columns=2)
    for weld in dict.fromkeys(content.welds.values()):
        names = ", ".join(name for name, own in content.welds.items() if own == weld)
        caption = (
            f"The layers of {names}, in mm from the crack plane. The values above are the parent metal's"
        )
        report.table(_layers(weld), caption)
    if fit := given.creep_fit:
        report.table(fit.table[list(_CURVE_HEADINGS)].rename(columns=_CURVE_HEADINGS), "Uniaxial creep tests")
        report.figure(
            plot_minimum_rates(fit), "Norton's law, rate = A stress^n, through the minimum rates.", height=60
        )


def _layers(weld: Weld) -> pd.DataFrame:
    places = [
        (PARENT, "the rest"),
        *((each.name, f"{each.low:g} to {each.high:g}") for each in weld.material.layers),
    ]
    rows = [
        (*place, metal.modulus / 1000, metal.reference_stress, f"{steady.creep.A:.4g}", steady.creep.n)
        for place, metal, steady in zip(places, weld.material.metals, weld.steady.metals, strict=True)
        if steady.creep
    ]
    head = ["Metal", "Place\n(mm)", "Modulus\n(GPa)", "Proof stress\n(MPa)", "Norton's A", "Norton's n"]
    return pd.DataFrame(rows, columns=head)


def _constants(content: Content) -> Iterator[tuple[str, str]]:
    given, route = content.given, content.standard.route
    material, test, creep = given.material, given.test, given.steady_material.creep
    yield "Elastic modulus", f"{material.modulus / 1000:.4g} GPa"
    yield "Poisson's ratio", f"{material.poisson:g}"
    if test and test.proof_stress:
        yield "0.2 % proof stress", f"{test.proof_stress:.4g} MPa"
    if test and test.tensile_strength:
        yield "Tensile strength", f"{test.tensile_strength:.4g} MPa"
    if test and test.uniform_strain:
        yield "Uniform strain", f"{100 * test.uniform_strain:.3g} %"
    if law := route.law:
        constants = f"\u03c30 = {law.sigma_0:.4g} MPa, \u03b1 = {law.alpha:.4g}, n = {law.n:.4g}"
        yield "Plastic law", f"Ramberg-Osgood, {route.source}: {constants}"
    else:
        yield "Plastic law", "the measured tensile curve" if route.is_on_curve else "none"
    yield "Creep exponent", f"{content.standard.rules.creep_exponent:.4g}"
    if creep:
        yield "Norton's law", f"A = {creep.A:.4g}, n = {creep.n:.5g}, in MPa and hours"
