"""The [material] table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Literal, Self

import pydantic

from crackfront.cases.creep_curves import CreepCurves, creep_notes, fit_creep_curves
from crackfront.cases.loading import BuiltSection, InputFile, Positive, Section
from crackfront.cases.reading import ReadSection
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.materials.constitutive.creep_units import creep_unit_doubts
from crackfront.materials.constitutive.laws import (
    MODULUS_RANGE,
    Hardening,
    Material,
    Norton,
    Primary,
    RambergOsgood,
    Rupture,
)
from crackfront.materials.creep_curves.fit import CreepFit
from crackfront.materials.tensile.curve import TensileTest, read_tensile, tensile_from_hardening
from crackfront.materials.tensile.fits import Fits, Objective, fit_d, fit_e, make_fits
from crackfront.materials.tensile.hardening import read_hardening


class RambergOsgoodSection(BuiltSection):
    """The constants of strain = (sigma_0/E) (s + alpha s^n), where s is the stress over sigma_0."""

    sigma_0: Positive
    """[MPa] The reference stress, which is usually the 0.2 % proof stress."""
    alpha: Positive
    """[-] The coefficient of the plastic strain."""
    n: Positive
    """[-] The hardening exponent, 1 or more. The solver is tested up to 50."""

    def build(self) -> RambergOsgood:
        return RambergOsgood(self.sigma_0, self.alpha, self.n)


class NortonSection(BuiltSection):
    """Norton's law of steady creep: creep strain per hour = A stress^n."""

    A: Positive
    """[1/h] The coefficient, for stress in MPa and time in hours."""
    n: Positive
    """[-] The creep exponent."""

    def build(self) -> Norton:
        return Norton(self.A, self.n)


class PrimarySection(BuiltSection):
    """Primary creep: strain = A stress^n hours^p at constant stress. It is added to the strain of
    `norton`."""

    A: Positive
    """[-] The coefficient, for stress in MPa and time in hours."""
    n: Positive
    """[-] The stress exponent, 1 or more."""
    p: Positive
    """[-] The time exponent, at most 1."""

    def build(self) -> Primary:
        return Primary(self.A, self.n, self.p)


class RuptureSection(Section):
    """The life of a plain bar in hours = B stress^-nu."""

    B: Positive
    """[h] The coefficient, for stress in MPa."""
    nu: Annotated[float, pydantic.Field(ge=1, le=100)]
    """[-] The stress exponent."""


@dataclass(frozen=True)
class CaseMaterial:
    """What a [material] table describes, with its files read."""

    material: Material
    """Its plastic law is the given constants, else the fit chosen by `fit`, else the curve or table."""
    hardening: Hardening | None
    """The real curve, from `curve` or `hardening`."""
    test: TensileTest | None
    named_laws: dict[str, RambergOsgood]
    """`ramberg_osgood` under the name "given", and `ramberg_osgood_sets`."""
    objective: Objective
    notes: list[str]
    findings: list[Finding]
    """With the doubts about the fit that `fit` chooses, and about no other."""
    creep_fit: CreepFit | None = None
    """From `creep_curves`. The material then has its `norton` and `primary`."""
    rupture: Rupture | None = None

    @property
    def steady_material(self) -> Material:
        """For a calculation that leaves primary creep out: curves then give the law of their minimum rates."""
        fit = self.creep_fit
        return replace(self.material, creep=fit.law, primary=None) if fit else self.material

    @property
    def primary_findings(self) -> list[Finding]:
        """To add to `findings` where primary creep is used."""
        return self.creep_fit.primary_findings if self.creep_fit else []

    @cached_property
    def fits(self) -> Fits | None:
        return None if self.test is None else make_fits(self.test, self.objective)


class MaterialSection(Section):
    """The material at the test temperature. Give one of `curve`, `hardening`, `ramberg_osgood` or the
    strengths. With none of them, the material is elastic. `study` and `ccg` also take `ramberg_osgood`
    beside a curve or a table."""

    modulus: Positive | None = None
    """[MPa] Young's modulus. Default: measured on `curve`."""
    poisson: float = 0.3
    """[-] Poisson's ratio."""
    curve: InputFile | None = None
    """The file of a tensile test, as `crackfront fit` reads it."""
    hardening: InputFile | None = None
    """A file of true stress against plastic strain, from zero strain on. The stress stays constant after
    its last row. If the highest stress lies at 5 % plastic strain or more, the rows after it are left out,
    with a note."""
    ramberg_osgood: RambergOsgoodSection | None = None
    proof_stress: Positive | None = None
    """[MPa] The 0.2 % proof stress. With `tensile_strength` it gives fit E. Alone, it sets the reference
    load P0 of an elastic material."""
    tensile_strength: Positive | None = None
    """[MPa] The tensile strength. Give it together with `proof_stress`."""
    uniform_strain: Positive | None = None
    """[-] The strain at maximum load, as a fraction. With both strengths it gives fit D."""
    fit: Literal["A", "B", "C", "D", "E"] | None = None
    """Calculate with this Ramberg-Osgood fit of the curve. Default: the curve itself. The reported rows of
    `ccg` use fit D, or else B or E."""
    fit_objective: Objective = "log"
    """What fits A to C minimise: the error in the logarithms, in the stress, or in the strain."""
    ramberg_osgood_sets: dict[str, RambergOsgoodSection] = pydantic.Field(default_factory=dict)
    """Further sets of Ramberg-Osgood constants, each under a name of your choice. `study` and `ccg`
    compare them with the fits."""
    norton: NortonSection | None = None
    primary: PrimarySection | None = None
    rupture: RuptureSection | None = None
    """The rupture life of a plain bar, which `predict` uses to end a test. Default: fitted to
    `creep_curves`."""
    creep_curves: CreepCurves | None = None
    """The files of uniaxial creep tests at two or more stresses, in place of `norton` and `primary`. The
    constants are fitted in the same run. An entry is a file's name, or a table that adds what the file
    does not state."""
    area: Positive | None = None
    """[mm²] The original cross-section of the tensile specimen, to turn the force in `curve` into stress.
    Default: from the file's header."""
    gauge_length: Positive | None = None
    """[mm] The length to which the extension in `curve` refers. For crosshead travel, give the parallel
    length. Default: from the file's header."""
    stress_unit: str | None = None
    """The unit of the stress column in `curve`, such as "ksi". Default: as the file states."""
    values: Literal["engineering", "true"] | None = None
    """Whether `curve` holds engineering or true stress and strain. Default: true only if the column's name
    says so."""
    read: ReadSection = ReadSection()
    """How to read the file of `curve` or `hardening`."""

    @property
    def has_steady_creep(self) -> bool:
        return bool(self.norton or self.creep_curves)

    @pydantic.field_validator("modulus")
    @classmethod
    def _is_in_megapascals(cls, modulus: float | None) -> float | None:
        if modulus is not None and not MODULUS_RANGE[0] <= modulus <= MODULUS_RANGE[1]:
            unit, value = ("GPa", modulus * 1e3) if modulus < MODULUS_RANGE[0] else ("Pa", modulus / 1e6)
            guess = f": if that is {unit}, write {value:g}" if 1e4 <= value <= MODULUS_RANGE[1] else ""
            raise InputError(f"{modulus:g} is no metal's modulus in MPa", remedy=f"Give it in MPa{guess}")
        return modulus

    @pydantic.field_validator("poisson")
    @classmethod
    def _is_a_poisson_ratio(cls, poisson: float) -> float:
        return Material(1.0, poisson).poisson

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for faulty, problem, remedy in self._faults():
            if faulty:
                raise InputError(problem, remedy=remedy)
        return self

    def _faults(self) -> list[tuple[object, str, str]]:
        file, laws = self.curve or self.hardening, self._named_laws()
        strengths = (self.proof_stress, self.tensile_strength, self.uniform_strain)
        stresses = [law.sigma_0 for law in laws.values()] + [self.proof_stress or 0.0]
        return [
            (self.curve and self.hardening, "has both curve and hardening", "Keep one of them"),
            (
                self.creep_curves and (self.norton or self.primary),
                "has creep_curves beside norton or primary",
                "Keep the curves or the constants",
            ),
            (self.modulus is None and not self.curve, "has no modulus", "Add modulus, in MPa"),
            (
                any(strengths) and (file or self.ramberg_osgood),
                "has strengths beside a curve, a table or constants",
                "Remove proof_stress, tensile_strength and uniform_strain, or give them alone",
            ),
            (
                any(strengths[1:]) and not all(strengths[:2]),
                "has too few strengths",
                "Give proof_stress and tensile_strength",
            ),
            (self.fit and self.ramberg_osgood, "has both fit and ramberg_osgood", "Keep one of them"),
            (
                self.fit
                and not file
                and not (all(strengths) if self.fit == "D" else self.fit == "E" and strengths[1]),
                f"has no data for fit {self.fit}",
                "Give a curve; or for E, proof_stress and tensile_strength, and for D, uniform_strain as well",
            ),
            (
                (self.area or self.gauge_length or self.stress_unit or self.values) and not self.curve,
                "has area, gauge_length, stress_unit or values but no curve",
                "Remove them; a hardening table takes its units from `read`, and each of creep_curves has its own keys",
            ),
            ((self.uniform_strain or 0) > 2, "has a uniform_strain above 2", "Give a fraction: 0.4 for 40 %"),
            (
                self.modulus and max(stresses) > self.modulus / 10,
                f"has a sigma_0 or proof_stress of {max(stresses):g}, over a tenth of the modulus",
                "Give both in MPa",
            ),
        ]

    def build(self) -> CaseMaterial:
        test, hardening, notes, findings = None, None, list[str](), list[Finding]()
        if self.curve:
            test = read_tensile(
                self.curve,
                modulus=self.modulus,
                area=self.area,
                gauge_length=self.gauge_length,
                stress_unit=self.stress_unit,
                values=self.values,
                read=self.read.build(),
            )
            hardening = test.hardening
        modulus = self.modulus or (test.modulus if test else 0.0)
        if self.hardening:
            hardening = read_hardening(self.hardening, self.read.build(), notes=notes, findings=findings)
            test = tensile_from_hardening(hardening, modulus)
        law, doubts = self._power_law(modulus, test)
        material = Material(
            modulus,
            self.poisson,
            law or hardening,
            self.norton.build() if self.norton else None,
            primary=self.primary.build() if self.primary else None,
        )
        findings += creep_unit_doubts(material)
        creep_fit = fit_creep_curves(self.creep_curves) if self.creep_curves else None
        if creep_fit:
            material = replace(material, creep=creep_fit.norton, primary=creep_fit.primary)
        if law is None:
            material = replace(material, sigma_0=test.proof_stress if test else self.proof_stress)
        elif not self.ramberg_osgood:
            notes.append(
                f"The fit in use has sigma_0 {law.sigma_0:.4g} MPa, alpha {law.alpha:.4g}, n {law.n:.4g}."
            )
        findings += test.findings + doubts if test else []
        notes += test.notes if test else []
        findings += creep_fit.findings if creep_fit else []
        notes += creep_notes(creep_fit) if creep_fit else []
        rupture = creep_fit.rupture if creep_fit else None
        if self.rupture:
            rupture = Rupture(self.rupture.B, self.rupture.nu)
        return CaseMaterial(
            material,
            hardening,
            test,
            self._named_laws(),
            self.fit_objective,
            notes,
            findings,
            creep_fit,
            rupture,
        )

    def _named_laws(self) -> dict[str, RambergOsgood]:
        sections = ({"given": self.ramberg_osgood} if self.ramberg_osgood else {}) | self.ramberg_osgood_sets
        return {name: section.build() for name, section in sections.items()}

    def _power_law(
        self, modulus: float, test: TensileTest | None
    ) -> tuple[RambergOsgood | None, list[Finding]]:
        if self.ramberg_osgood:
            return self.ramberg_osgood.build(), []
        if self.proof_stress and self.tensile_strength:
            if self.uniform_strain and self.fit != "E":
                return fit_d(modulus, self.proof_stress, self.tensile_strength, self.uniform_strain), []
            return fit_e(modulus, self.proof_stress, self.tensile_strength), []
        if self.fit is None or test is None:
            return None, []
        fits = make_fits(test, self.fit_objective)
        if self.fit not in fits.fits:
            raise InputError(
                f"fit {self.fit} cannot be made: {fits.missing[self.fit]}", remedy="Choose another fit"
            )
        return fits.fits[self.fit].law, fits.findings([self.fit], others=False)
