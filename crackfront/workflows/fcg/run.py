"""`crackfront fcg`: reduce a fatigue crack growth test, and predict a life."""

from dataclasses import replace

import pandas as pd

from crackfront.cases.loading import CaseSource
from crackfront.common.errors import InputError
from crackfront.common.findings import warning
from crackfront.fatigue.growth.context import Context
from crackfront.fatigue.growth.doubts import warn_of_law
from crackfront.fatigue.growth.fitting import LawFit
from crackfront.fatigue.growth.laws import MPA_SQRT_M, Elber, Forman, GrowthLaw, Paris
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.fatigue.growth.measured_closure import add_closure, measure_closure
from crackfront.fatigue.growth.record import Series
from crackfront.fatigue.growth.specimens import fit_laws, reduce_specimens, tabulate_specimens
from crackfront.fatigue.growth.treatments import predict, warn_of_extrapolation
from crackfront.fatigue.growth.weld import WeldSettings, analyse_weld
from crackfront.workflows.fcg.case import FatigueGrowthCase, LifeSection, LoadSection
from crackfront.workflows.fcg.outcome import Outcome
from crackfront.workflows.fcg.result import FatigueGrowthResult


def fcg(case: CaseSource) -> FatigueGrowthResult:
    """Do what the case has data for: rates and laws, closure, residual stress, and life."""
    loaded = FatigueGrowthCase.load(case)
    provenance, test, settings, life = loaded.provenance("fcg"), loaded.test, loaded.fcg, loaded.fcg.life
    final_length = life.final_crack_length if life else None
    with loaded.blame("material"):
        context = _context(loaded)
    series: list[Series] = []
    fits: dict[str, LawFit] = {}
    unfitted: dict[str, str] = {}
    rates: pd.DataFrame | None = None
    specimens = closure = weld = prediction = law = rates_by = None
    with loaded.blame():
        if test.record is not None:
            series, rates, rates_by = reduce_specimens(
                context,
                test.record,
                test.read.build(),
                test.crack_columns,
                settings.method if "method" in settings.model_fields_set else None,
                settings.increment,
                loaded.analysis.state,
            )
        if (given := settings.closure) and (file := given.loops or given.opening_loads):
            method = given.method if given.loops else None
            closure = measure_closure(context, series, file, given.read.build(), method, given.offset)
        if rates is not None:
            rates = add_closure(context, rates, closure)
            fits, unfitted = fit_laws(context, rates, settings.fit_range_MPa_sqrt_m)
            specimens = tabulate_specimens(context, series, rates, fits.get("paris"))
            if "paris" in fits:
                warn_of_law(context, specimens, fits["paris"])
    if life is not None:
        with loaded.blame("fcg.life"):  # before the finite elements, so that its errors come at once
            law = _choose_law(context, loaded.residual_stress is not None, life, fits, unfitted)
    if (stress := loaded.residual_stress) is not None:
        with loaded.blame("residual_stress"):
            weld_settings = replace(WeldSettings(**dict(stress)), read=stress.read.build())
            weld = analyse_weld(context, weld_settings, final_length)
    if life is not None and law is not None:
        with loaded.blame("fcg.life"):
            prediction = predict(context, law, final_length, weld, closure)
        if context.yield_strength is None:
            context.findings.append(
                warning(
                    "life-not-checked-for-yield",
                    "The ligament was not checked for yield: give yield_strength in [fcg].",
                )
            )
        if rates is not None and life.C is None:
            warn_of_extrapolation(context, prediction, rates)
    outcome = Outcome(
        loaded, context, series, rates_by, rates, specimens, fits, unfitted, closure, weld, prediction
    )
    return FatigueGrowthResult(outcome, provenance)


def _context(case: FatigueGrowthCase) -> Context:
    test, settings = case.test, case.fcg
    found = case.material.build() if case.material and settings.yield_strength is None else None
    specimen = case.specimen.build()

    def loading(own: LoadSection) -> CyclicLoad:
        """The cycle of [test], with what a specimen or the life sets for itself."""
        ratio = test.stress_ratio if own.stress_ratio is None else own.stress_ratio
        return CyclicLoad(specimen, own.load or test.load, ratio)

    return Context(
        specimen,
        loading(LoadSection()),
        {name: loading(own) for name, own in test.specimens.items()},
        loading(settings.life or LoadSection()),
        found.material.reference_stress if found else settings.yield_strength,
        settings.toughness_MPa_sqrt_m,
        settings.u,
        found.notes if found else [],
        [*(found.findings if found else []), *case.specimen.mean_notes("the handbook's K")],
    )


def _choose_law(
    context: Context, welded: bool, settings: LifeSection, fits: dict[str, LawFit], unfitted: dict[str, str]
) -> GrowthLaw:
    """The law as the case gives it, or else as fitted to the record."""
    if settings.C and settings.m and settings.rate_unit and settings.k_unit:
        law: GrowthLaw
        if settings.law != "forman":
            kind = Paris if settings.law == "paris" else Elber
            law = kind(settings.C, settings.m, rate_unit=settings.rate_unit, k_unit=settings.k_unit)
        elif context.toughness is None:
            raise InputError("Forman's law needs K_c", remedy="Give toughness_MPa_sqrt_m in [fcg]")
        else:
            k_c = context.toughness / MPA_SQRT_M[settings.k_unit]
            law = Forman(settings.C, settings.m, k_c, rate_unit=settings.rate_unit, k_unit=settings.k_unit)
    elif settings.law in fits:
        law = fits[settings.law].law
        if welded and settings.law != "elber":
            context.findings.append(
                warning(
                    "stress-counted-twice",
                    "The law was fitted to the record, which is taken to be free of residual stress. "
                    "If it comes from the weld itself, that stress is counted twice. "
                    "Then give C and m of unwelded metal.",
                )
            )
    else:
        why = unfitted.get(settings.law, "there is no record.")
        raise InputError(
            f"the law has no constants and could not be fitted: {why}",
            remedy="Or give C, m, rate_unit and k_unit",
        )
    return replace(law, u=tuple(context.u)) if isinstance(law, Elber) and context.u else law
