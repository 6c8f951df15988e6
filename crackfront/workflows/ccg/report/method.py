"""Annex B: the method, and how the material's files were read."""

from collections.abc import Iterator

from crackfront.creep.reduction.route import Route
from crackfront.creep.setup import Setup
from crackfront.reports.builder import Report
from crackfront.specimens.specimen import state_in_words
from crackfront.workflows.ccg.content import Content


def add(report: Report, content: Content) -> None:
    report.heading("Annex B. Method")
    report.bullets(dict.fromkeys([*_rates(content), *_laws(content)]))
    if content.given.notes:
        report.subheading("How the material's files were read")
        report.note(" ".join(content.given.notes))


def _rates(content: Content) -> Iterator[str]:
    route, setups = content.standard.route, [outcome.test.setup for outcome in content.outcomes]
    yield (
        "P is the load, a the crack length, b the ligament and B_N the thickness between the grooves. W is the width, "
        "or half of it with two crack tips. E' is the modulus E in plane stress, and otherwise E/(1 - \u03bd²)."
    )
    method = content.settings.rate_method.replace("_", "-")
    yield f"The rates are by the {method} method. The specimen is taken in {state_in_words(route.state)}."
    yield f"{route.partition.method} The creep rate is the rest of the total."
    if route.law and not route.partition.is_solved:
        yield f"The GE/EPRI functions are from {setups[0].h_table(route.state).source}."
    for setup in setups:
        if setup.is_converted:
            face, place = (
                ("front face", "the load line") if setup.recorded.arm else ("cracked edge", "that edge")
            )
            yield (
                f"{setup.name}: the gauge is {setup.gauge_offset or 0:g} mm outside the {face}. The elastic, "
                f"plastic and creep parts were each converted to {place}, by finite element solutions."
            )
        if setup.gauge_length:
            yield f"{setup.name}: the creep of {setup.gauge_length:g} mm of uncracked plate was taken off."
    if content.ductile:
        yield from (_c_star_formula(setup, route, content.standard.rules.creep_exponent) for setup in setups)
        yield (
            "C* holds once creep has spread through the ligament, which takes the transition time K²/(E' (m + 1) C*). "
            "A test's transition time is the largest of those of its undisturbed rows with enough creep."
        )
        if content.given.material.primary:
            yield "C*, η and the transition time take the creep as steady. Primary creep plays no part in them."


def _laws(content: Content) -> Iterator[str]:
    settings = content.settings
    yield (
        "A row is valid if it meets every criterion for rows, and its crack is growing. A test is valid if it has "
        "enough valid rows and misses no other criterion that could be checked."
    )
    if content.brittle:
        yield "A test is creep-brittle if most of its rows are. Those rows give the law in K."
    yield "A law is the least-squares line through the logarithms of the valid rows of all tests."
    yield (
        "The creep toughness is √(K² + E' (plastic J + creep J)). Each J follows from its displacement as C* does "
        "from the creep rate, the plastic one with the plastic exponent."
    )
    if settings.ductility is not None:
        yield (
            f"The NSW lines are the estimate of Nikbin, Smith and Webster: da/dt = 3 C*^0.85/{settings.ductility:g} in "
            "mm/h and MJ/(m² h) in plane stress, and 30 times that in plane strain."
        )


def _c_star_formula(setup: Setup, route: Route, exponent: float) -> str:
    specimen, gauge = setup.specimen, setup.measured
    computed = "η from finite element results for steady creep"
    factor = computed if route.computes_eta(specimen) else f"η = {route.eta or specimen.eta_formula}"
    name = specimen.name + f", {gauge.label}" * (len(set(specimen.gauges.values())) > 1)
    area = f"{specimen.tips} B_N b".removeprefix("1 ")
    top = f"(m - {gauge.exponent_offset})" if gauge.exponent_offset else "m"
    formula = f"C* = P · creep rate/({area}) · {top}/(m + 1) · η"
    return f"{name}: {formula}, with {factor} and the creep exponent m = {exponent:.4g}."
