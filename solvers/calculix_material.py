"""A material as CalculiX cards.

CalculiX has one inelastic strain. Given both *PLASTIC and *CREEP it creeps only under the stress above yield, so
the hold of a deck starts by taking the yield stress to zero. The plastic strain stays, and no more is added.
"""

from typing import NamedTuple

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.materials.constitutive.creep_units import creep_unit_doubts
from crackfront.materials.constitutive.laws import Hardening, Material, Norton, RambergOsgood
from crackfront.solvers.settings import Settings

LEAST_A = 1e-20  # CalculiX silently raises a smaller one to this
_GPA = 1000.0
_TABLE_ROWS = 150  # CalculiX resamples a longer table at even steps of strain, which loses the knee


class DeckMetal(NamedTuple):
    name: str
    material: Material
    table: Hardening | None
    creep: Norton | None
    """Primary creep that hardens by time is Norton's law on the clock hours^p, with a finite first rate."""

    def stress_for(self, elastic_stress: float) -> float:
        """What yielding leaves of a local elastic stress, by Neuber's rule: stress times strain is the same."""
        if self.table is None:
            return elastic_stress
        stress = self.table.stress
        product = stress * (stress + self.material.modulus * self.table.plastic_strain)
        return min(elastic_stress, float(np.interp(elastic_stress**2, product, stress)))


class DeckMaterial:
    """The material of a deck, with a hold or without. Raises if CalculiX has nothing like it."""

    def __init__(self, material: Material, settings: Settings, is_held: bool) -> None:
        self.material = material
        self.metals = [
            DeckMetal(
                f"METAL{number or ''}", each, _table(each, settings), _one_term(each) if is_held else None
            )
            for number, each in enumerate(material.metals)
        ]
        self.yields, self.is_held = any(each.table for each in self.metals), is_held
        powers = {each.primary.p if is_held and each.primary else 1.0 for each in material.metals}
        if len(powers) > 1:
            raise InputError(
                "a CalculiX deck has one clock, and the layers creep by different powers of time",
                remedy="Give every metal norton alone, or primary alone with one p",
            )
        self.p, laws = powers.pop(), [each.creep for each in self.metals if each.creep]
        self.unit = _GPA if any(law.A < LEAST_A for law in laws) else 1.0
        """The deck's stress in MPa, and its force in N."""
        if any(law.rate(self.unit) < LEAST_A for law in laws):
            raise InputError(
                f"CalculiX takes no creep constant A below {LEAST_A:g}, and this one is smaller even in GPa",
                place="material",
                remedy=" ".join(creep_unit_doubts(material))
                or "Remove hold_times: the material does not creep",
            )

    @property
    def yields_then_creeps(self) -> bool:
        return self.yields and self.is_held

    @property
    def end_of_yielding(self) -> list[str]:
        cards = ("*CHANGE MATERIAL, NAME={}", "*CHANGE PLASTIC", "0., 0.", "0., 1e10")
        return [card.format(each.name) for each in self.metals if each.table for card in cards]

    @property
    def findings(self) -> list[Finding]:
        """Where the deck's model or its units are not ours."""
        found = []
        if self.unit != 1:
            found.append(
                warning(
                    "deck-in-gpa",
                    f"The deck's stresses are in GPa and its forces in kN: CalculiX takes no A below {LEAST_A:g}. "
                    "Multiply both by 1,000.",
                )
            )
        if self.yields_then_creeps:
            found.append(
                note(
                    "deck-does-not-yield",
                    "The deck does not yield any further in the hold, and its PEEQ then includes creep.",
                )
            )
        if self.p < 1:
            found += [
                note(
                    "deck-hardens-by-time",
                    "CalculiX hardens primary creep by time, and crackfront by strain: "
                    "they differ while the stress redistributes.",
                ),
                warning(
                    "deck-time-not-hours",
                    f"The time of the deck's creep steps is hours^{self.p:.6g}, not hours. "
                    f"Raise it to the power {1 / self.p:.6g} for hours.",
                ),
            ]
        return found

    def elastic_cards(self, metal: DeckMetal, stiffening: float) -> list[str]:
        modulus = metal.material.modulus * stiffening / self.unit
        return ["*ELASTIC", f"{modulus:.10g}, {metal.material.poisson:.10g}"]

    def inelastic_cards(self, metal: DeckMetal) -> list[str]:
        cards = []
        if metal.table is not None:
            rows = zip(metal.table.stress / self.unit, metal.table.plastic_strain, strict=True)
            cards += ["*PLASTIC", *(f"{stress:.10g}, {plastic:.10g}" for stress, plastic in rows)]
        if metal.creep:
            cards += ["*CREEP", f"{metal.creep.rate(self.unit):.10g}, {metal.creep.n:.10g}, 0."]
        return cards


def _one_term(material: Material) -> Norton | None:
    if material.creep and material.primary:
        raise InputError(
            "a CalculiX deck cannot hold both primary and norton: its *CREEP has one term",
            remedy="Give one of them alone in [material] for the deck; creep_curves may give both",
        )
    return Norton(material.primary.A, material.primary.n) if material.primary else material.creep


def _table(material: Material, settings: Settings) -> Hardening | None:
    law = material.plastic
    if law is None or settings.plasticity == "elastic":
        return None
    if settings.plasticity == "deformation":
        raise InputError(
            "CalculiX has no small-strain deformation plasticity", remedy='Set plasticity = "incremental"'
        )
    table = law.tabulated(material.modulus) if isinstance(law, RambergOsgood) else law
    strain = table.plastic_strain
    if len(strain) > _TABLE_ROWS:
        strain = np.append(0.0, np.geomspace(strain[1], strain[-1], _TABLE_ROWS - 1))
    elif len(strain) == 1:  # `end_of_yielding` may have no more rows than the table
        strain = np.array([0.0, 1.0])
    return Hardening(np.interp(strain, table.plastic_strain, table.stress), strain)
