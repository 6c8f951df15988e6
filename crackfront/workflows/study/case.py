"""The case file of `crackfront study`."""

from collections import Counter
from dataclasses import replace
from typing import Literal

import pydantic

from crackfront.cases.analysis import mesh_doubts
from crackfront.cases.loading import InputFile, Positive, Section
from crackfront.cases.material import CaseMaterial, MaterialSection
from crackfront.cases.measured import MeasuredSection
from crackfront.cases.problem import MeshCase, require_state
from crackfront.cases.reading import ReadSection
from crackfront.common.errors import InputError, suggest
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.meshing.density import check_meshable
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.h_solid import tabulated_functions
from crackfront.specimens.specimen import Specimen, State, state_in_words
from crackfront.validation.fit_study import Variant

FitName = Literal["A", "B", "C", "D", "E"]
_LOAD_RATIOS = [step / 10 for step in range(4, 13)]


class VariantSection(Section):
    """One variant of the study. Give only what differs from the rest of the case."""

    name: str | None = None
    """The variant's name in the results. Default: made from its material, a/W, state and grooves."""
    material: str | None = None
    """The name of one of `materials`. Default: `[material]`."""
    state: State | None = None
    """A plane model or a three-dimensional one. Default: that of `[analysis]`."""
    crack_length: Positive | None = None
    """[mm] The crack length. Default: that of `[specimen]`."""
    side_groove: float | None = None
    """[-] The share of the thickness that the side grooves remove. Default: that of `[specimen]`."""


class StudySection(Section):
    """Which Ramberg-Osgood fits to compare, and on which specimens."""

    fits: list[FitName] = pydantic.Field(default=["A", "B", "C", "D", "E"])
    """The fits of the tensile curve to compare."""
    h_table: InputFile | None = None
    """A file of your own GE/EPRI functions. Default: crackfront's own table."""
    read: ReadSection = ReadSection()
    """How to read the file of `h_table`."""
    handbook_state: State | None = None
    """The state of the GE/EPRI estimate that is set beside a 3D model. Default: "3d" where the 3D table
    covers the specimen, and else "plane_strain"."""
    materials: dict[str, MaterialSection] = pydantic.Field(default_factory=dict)
    """Further materials for the variants, each under a name of your choice."""
    variants: list[VariantSection] = pydantic.Field(default_factory=list)
    """The variants to solve. Default: the case alone."""


class StudyCase(MeshCase):
    material: MaterialSection | None = None
    study: StudySection = StudySection()
    measured: MeasuredSection | None = None
    takes_layers = False

    def materials(self) -> dict[str, CaseMaterial]:
        """The materials that the variants use, read; [material] itself has the empty name."""
        sections = ({"": self.material} if self.material else {}) | self.study.materials
        described = {}
        for name in dict.fromkeys(variant.material or "" for variant in self._variant_sections()):
            with self.blame(f"study.materials.{name}" if name else "material"):
                if name not in sections:
                    remedy = suggest(name, sections) if name and sections else "Add it to the case file"
                    raise InputError("is missing", remedy=remedy)
                described[name] = sections[name].build()
                if described[name].hardening is None:
                    raise InputError(
                        "has no real curve to judge the fits by", remedy="Add curve or hardening"
                    )
        return described

    def variants(self, materials: dict[str, CaseMaterial]) -> list[Variant]:
        variants = []
        for number, section in enumerate(self._variant_sections(), start=1):
            with self.blame(f"study.variants[{number}]" if self.study.variants else "study"):
                variants.append(self._variant(section, materials[section.material or ""]))
        with self.blame("study.variants"):
            name, count = Counter(variant.name for variant in variants).most_common(1)[0]
            if count > 1:
                raise InputError(f"{count} variants are called '{name}'", remedy="Give each its own name")
        return variants

    def laws(self, described: CaseMaterial) -> dict[str, RambergOsgood]:
        fits = described.fits.fits if described.fits else {}
        laws = {name: fit.law for name, fit in fits.items() if name in self.study.fits}
        for name in laws.keys() & described.named_laws.keys():
            raise InputError(
                f"a set of constants has the name of fit {name}",
                remedy="Rename it, or leave the fit out of `fits`",
            )
        if not (laws or described.named_laws):
            raise InputError(
                "there is no law to judge", remedy="List a fit that the curve allows, or give constants"
            )
        return laws | described.named_laws

    def _variant_sections(self) -> list[VariantSection]:
        return self.study.variants or [VariantSection()]

    def _variant(self, section: VariantSection, described: CaseMaterial) -> Variant:
        if section.state is None:
            require_state(self.analysis)
        analysis = self.analysis.model_copy(update={"state": section.state or self.analysis.state})
        changes = section.model_dump(include={"crack_length", "side_groove"}, exclude_none=True)
        specimen = replace(self.specimen.build(), **changes)
        check_meshable(specimen)
        proof_stress = described.test.proof_stress if described.test else None
        material = replace(described.material, plastic=described.hardening, creep=None, sigma_0=proof_stress)
        handbook_state = self._handbook_state(specimen) if analysis.state == "3d" else analysis.state
        h_table, groove = None, f", {specimen.side_groove:.0%} grooves" if specimen.side_groove else ""
        if self.study.h_table:
            h_table = read_h_table(
                self.study.h_table, specimen.table_name, handbook_state, self.study.read.build()
            )
        parts = (
            section.material,
            f"a/W {specimen.crack_ratio:.3g}",
            state_in_words(analysis.state),
        )
        return Variant(
            name=section.name or ", ".join(filter(None, parts)) + groove,
            specimen=specimen,
            material=material,
            settings=analysis.settings("incremental", self.mesh, self.specimen),
            laws=self.laws(described),
            load_ratios=self._load_ratios(specimen, material, analysis.state),
            handbook_state=handbook_state,
            h_table=h_table,
            findings=[
                *analysis.unit_doubts(specimen, material),
                *self.specimen.front_notes(analysis.state),
                *mesh_doubts(self.mesh.build()),
                *self.specimen.mean_notes("the GE/EPRI estimates") * (analysis.state == "3d"),
            ],
        )

    def _handbook_state(self, specimen: Specimen) -> State:
        """Of a 3D variant: by default 3D where the shipped table reaches, and else plane strain."""
        if self.study.h_table and self.study.handbook_state == "3d":
            raise InputError("a table of your own is for a plane state", remedy="Change handbook_state")
        table = None if self.study.h_table else tabulated_functions(specimen)
        reaches = table is not None and table.covers(specimen.crack_ratio, 1)
        return self.study.handbook_state or ("3d" if reaches else "plane_strain")

    def _load_ratios(self, specimen: Specimen, material: Material, state: State) -> list[float]:
        analysis = self.analysis
        if analysis.openings or analysis.load_points:
            raise InputError(
                "the study compares at equal load",
                place=f"analysis.{analysis.levels_key}",
                remedy="Use load_ratios",
            )
        reference_load = float(specimen.reference_load(material.reference_stress or 0.0, state))
        ratios = (
            analysis.load_ratios or [load / reference_load for load in analysis.loads or []] or _LOAD_RATIOS
        )
        return sorted(set(ratios) - {0})
