"""The warnings and notes of a study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from crackfront.cases.material import CaseMaterial
from crackfront.cases.problem import material_findings
from crackfront.common.findings import Finding, note, warning
from crackfront.validation.fit_study import Outcome
from crackfront.workflows.study.case import StudyCase


def study_findings(
    case: StudyCase, materials: Mapping[str, CaseMaterial], outcomes: Sequence[Outcome]
) -> Iterator[Finding]:
    for name, material in materials.items():
        yield from (each.about(name) if name else each for each in _of_material(case, material))
    for outcome in outcomes:
        name = outcome.variant.name
        yield from (each.about(name) if len(outcomes) > 1 else each for each in outcome.findings)


def _of_material(case: StudyCase, material: CaseMaterial) -> Iterator[Finding]:
    """The study measures how wrong each fit is, so a doubt about a fit is a note, even if `fit` chooses it."""
    found, fits, asked = material_findings(material, creeps=False), material.fits, case.study.fits
    if fits is None:
        yield from found
        return
    of_fits = {each.code for each in fits.findings()}
    yield from (each for each in found if each.code not in of_fits)
    yield from replace(fits, fits={name: fit for name, fit in fits.fits.items() if name in asked}).findings()
    for name in asked:
        if why := fits.missing.get(name):
            text = f"Fit {name} cannot be made: {why}."
            if "fits" in case.study.model_fields_set:
                yield warning("fit-not-judged", f"{text} Take it out of fits in [study].")
            else:
                yield note("fit-left-out", text)
