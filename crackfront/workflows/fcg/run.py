"""`crackfront fcg`: reduce a fatigue crack growth test, and predict a life."""

import pandas as pd

from crackfront.cases.loading import CaseSource
from crackfront.fatigue.growth.context import Context
from crackfront.fatigue.growth.fitting import LawFit
from crackfront.fatigue.growth.measured_closure import add_closure, measure_closure
from crackfront.fatigue.growth.record import Series
from crackfront.fatigue.growth.specimens import fit_laws, reduce_specimens, tabulate_specimens
from crackfront.fatigue.growth.treatments import choose_law, predict, warn_of_extrapolation
from crackfront.fatigue.growth.weld import analyse_weld
from crackfront.workflows.fcg.case import FatigueGrowthCase
from crackfront.workflows.fcg.findings import Findings
from crackfront.workflows.fcg.result import FatigueGrowthResult


def fcg(case: CaseSource) -> FatigueGrowthResult:
    """Do what the case has data for: rates and laws, closure, residual stress, and life."""
    loaded = FatigueGrowthCase.load(case)
    provenance, settings = loaded.provenance("fcg"), loaded.fcg
    with loaded.blame("material"):
        context = _context(loaded)
    series: list[Series] = []
    fits: dict[str, LawFit] = {}
    unfitted: dict[str, str] = {}
    rates: pd.DataFrame | None = None
    specimens = closure = weld = prediction = law = None
    with loaded.blame():
        if loaded.test.record is not None:
            series, rates = reduce_specimens(context, loaded.test.record)
        if settings.closure is not None:
            closure = measure_closure(context, settings.closure, series)
        if rates is not None:
            rates = add_closure(context, rates, closure)
            fits, unfitted = fit_laws(context, rates)
            specimens = tabulate_specimens(context, series, rates, fits.get("paris"))
    if settings.life is not None:
        with loaded.blame("fcg.life"):  # before the finite elements, so that its errors come at once
            law = choose_law(context, settings.life, fits, unfitted)
    if loaded.residual_stress is not None:
        with loaded.blame("residual_stress"):
            weld = analyse_weld(context, loaded.residual_stress, context.loading(settings.life))
    if settings.life is not None and law is not None:
        with loaded.blame("fcg.life"):
            prediction = predict(context, settings.life, law, weld, closure)
        if rates is not None and settings.life.C is None:
            warn_of_extrapolation(context, prediction, rates)
    findings = Findings(context, series, rates, specimens, fits, unfitted, closure, weld, prediction)
    return FatigueGrowthResult(findings, provenance)


def _context(case: FatigueGrowthCase) -> Context:
    if case.fcg.yield_strength is not None or case.material is None:
        return Context(case, case.specimen.build(), case.fcg.yield_strength)
    found = case.material.build()
    return Context(case, case.specimen.build(), found.material.reference_stress, found.notes, found.warnings)
