"""The tables that the creep crack growth commands share: [test] or several [[test]], [ccg] and [uncertainty]."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
import pydantic

from crackfront.cases.analysis import AnalysisSection, MeshSection
from crackfront.cases.from_header import Filling, beside_a_plan, fill, laid_over, refuse_missing
from crackfront.cases.loading import Case, InputFile, Positive, Section
from crackfront.cases.material import MaterialSection
from crackfront.cases.measured import GaugeName
from crackfront.cases.reading import ReadSection
from crackfront.cases.specimen import (
    CrackFront,
    GivenSizes,
    SpecimenSection,
)
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.common.names import readable
from crackfront.common.rates import Method
from crackfront.creep.judging.sources import Uncertainties
from crackfront.creep.partitions.growing import Resolution
from crackfront.creep.partitions.partition import PartitionName
from crackfront.creep.record.header import Header, read_header
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.meshing.density import FOR_SLOPES, PRESETS, Density
from crackfront.meshing.front import mean_length
from crackfront.records.values.units import ZERO_CELSIUS

Share = Annotated[float, pydantic.Field(ge=0, le=1)]
NotNegative = Annotated[float, pydantic.Field(ge=0)]
Percent = Annotated[float, pydantic.Field(ge=0, le=100)]
SmallLength = Annotated[float, pydantic.Field(ge=0, le=2)]


def _eta(given: Any) -> Any:
    if given != "computed" and not (type(given) in (int, float) and 0 < given < 10):
        raise InputError(f"cannot be {given!r}", remedy='Give a number between 0 and 10, or "computed"')
    return given


def _spans(given: Any) -> Any:
    def is_span(span: Any) -> bool:
        is_pair = isinstance(span, list) and len(span) == 2
        return is_pair and all(type(time) in (int, float) for time in span) and span[0] < span[1]

    if not (isinstance(given, list) and all(map(is_span, given))):
        raise InputError(
            f"cannot be {given!r}",
            remedy="Give each span in the record's hours, the earlier time first: [[120, 135], [400, 410]]",
        )
    return given


class GivenTest(Section):
    """A [test] table as the case has it."""

    record: InputFile
    load: Positive | None = None
    name: str | None = None
    specimen: GivenSizes | None = None
    displacement: GaugeName | None = None
    gauge_offset: NotNegative | None = None
    gauge_length: Positive | None = None
    hold_start: float | None = None
    final_crack_length: CrackFront | None = None
    probe_spacing: Positive | None = None
    initial_potential: float | None = None
    temperature: Annotated[float, pydantic.Field(gt=-ZERO_CELSIUS, lt=2500)] | None = None
    exclude: Annotated[list[list[float]], pydantic.BeforeValidator(_spans)] = pydantic.Field(
        default_factory=list
    )
    growth_start: float | None = None
    details: dict[str, str] = pydantic.Field(default_factory=dict)
    read: ReadSection = ReadSection()


class CreepTestSection(GivenTest):
    """The same, completed by [specimen] and the record's header."""

    load: Positive
    specimen: SpecimenSection  # type: ignore[assignment]
    _given: GivenTest = pydantic.PrivateAttr()
    _filling: Filling = pydantic.PrivateAttr()

    @classmethod
    def of(cls, given: GivenTest, header: Header, filling: Filling) -> Self:
        details = header.details
        if (name := header.texts.get("name")) and name.text != (given.name or readable(given.record.stem)):
            details = {"Specimen ID": name.text} | details
        own = {key.casefold() for key in given.details}
        details = {key: text for key, text in details.items() if key.casefold() not in own} | given.details
        sizes = SpecimenSection.model_validate(filling.sizes)
        keys: dict[str, Any] = dict(given) | filling.keys | {"specimen": sizes, "details": details}
        test = cls.model_construct(**keys)
        test._given, test._filling = given, filling
        return test

    def setup(self) -> Setup:
        return Setup(
            name=self.name or readable(self.record.stem),
            specimen=self.specimen.build(),
            gauge=self.displacement,
            final_crack_length=mean_length(self.final_crack_length) if self.final_crack_length else None,
            final_is_from_header="final_crack_length" in self._filling.keys,
            initial_front=initial if isinstance(initial := self.specimen.crack_length, list) else (),
            final_front=self.final_crack_length if isinstance(self.final_crack_length, list) else (),
            is_curved=self.specimen.front == "curved",
            notes=tuple(self._filling.notes),
            findings=tuple(self._filling.findings),
            **self.model_dump(
                exclude={"name", "specimen", "displacement", "final_crack_length", "record", "read"}
            ),
        )


class CcgSection(Section):
    partition: PartitionName | None = None
    best_by: Literal["replay", "table"] | None = None
    strength_from: Literal["loading", "tensile"] = "loading"
    compare_fe: bool = True
    compare_growing: bool = False
    growing_cell: Positive | None = None
    growing_steps: Annotated[int, pydantic.Field(ge=1, le=100)] = Resolution.steps
    h_table: InputFile | None = None
    rate_method: Method = "secant"
    crack_increment: NotNegative | None = None
    creep_exponent: Annotated[float, pydantic.Field(ge=1)] | None = None
    eta: Annotated[float | Literal["computed"], pydantic.BeforeValidator(_eta)] | None = None
    min_creep_share: Share = Limits.min_creep_share
    brittle_creep_share: Share = Limits.brittle_creep_share
    min_extension: NotNegative = Limits.min_extension
    max_displacement_ratio: Annotated[float, pydantic.Field(gt=0, le=1)] = Limits.max_displacement_ratio
    initiation_extension: Positive = 0.2
    ductility: Annotated[float, pydantic.Field(gt=0, le=1)] | None = None


class UncertaintySection(Section):
    load_pct: Percent = Uncertainties.load_pct
    size_mm: SmallLength = Uncertainties.size_mm
    crack_length_mm: SmallLength = Uncertainties.crack_length_mm
    crack_growth_pct: Percent | None = None
    crack_signal_mm: SmallLength = Uncertainties.crack_signal_mm
    gauge_pct: Percent = Uncertainties.gauge_pct
    noise_pct: Percent | None = None
    modulus_pct: Percent = Uncertainties.modulus_pct
    tensile_curve_pct: Percent = Uncertainties.tensile_curve_pct
    creep_exponent_pct: Percent = Uncertainties.creep_exponent_pct
    creep_rate_pct: Percent = Uncertainties.creep_rate_pct
    eta_pct: Percent = Uncertainties.eta_pct
    model_pct: Percent | None = None
    specimen_scatter_pct: Percent | None = None

    def build(self) -> Uncertainties:
        return Uncertainties(**self.model_dump())


class CreepCase(Case):
    specimen: GivenSizes = pydantic.Field(default_factory=GivenSizes)
    material: MaterialSection
    analysis: AnalysisSection = AnalysisSection()
    test: list[CreepTestSection] = pydantic.Field(default_factory=list)
    mesh: MeshSection | None = None
    ccg: CcgSection = CcgSection()

    @pydantic.field_validator("test", mode="wrap")
    @classmethod
    def _one_or_several(cls, given: Any, check: Any, info: pydantic.ValidationInfo) -> Any:
        """A test's own `specimen` holds only what differs from [specimen]."""
        sizes = info.data.get("specimen", GivenSizes())
        shared = sizes.model_dump(exclude_unset=True)

        def completed(test: Any) -> Any:
            own = test.get("specimen") if isinstance(test, Mapping) else None
            if not isinstance(own, Mapping):
                return test
            return {**test, "specimen": laid_over(shared, own)}

        if isinstance(given, list):
            several = pydantic.TypeAdapter(list[GivenTest])
            tests = several.validate_python(list(map(completed, given)), context=info.context)
        else:
            tests = [GivenTest.model_validate(completed(given), context=info.context)]
        headers = [read_header(test.record, test.read.build()) for test in tests]
        fillings = []
        for test, table, header in zip(
            tests, given if isinstance(given, list) else [given], headers, strict=True
        ):
            own, notes = test.specimen or sizes, list[Finding]()
            if cls._plans_a_test(info.data):
                own, notes = beside_a_plan(own, table.get("specimen") or (), header)
            fillings.append(fill(test.model_dump(exclude_none=True), own, header))
            fillings[-1].findings += notes
        refuse_missing([test.record for test in tests], headers, fillings)
        return check(list(map(CreepTestSection.of, tests, headers, fillings)))

    @classmethod
    def _plans_a_test(cls, tables: Mapping[str, Any]) -> bool:
        """Whether [specimen] is a test yet to run, by the `tables` that are checked before [test]."""
        return False

    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if not self.test and (missing := ", ".join(self.specimen.missing)):
            raise InputError(f"has no {missing}", place="specimen", remedy=f"Add {missing} to [specimen]")
        setups = self.setups()
        names = [setup.name for setup in setups]
        for number, setup in enumerate(setups, start=1):
            place = "test" if len(setups) == 1 else f"test[{number}]"
            if names.index(setup.name) < number - 1:
                raise InputError(
                    f"two tests are called '{setup.name}'", place=place, remedy="Give each a name"
                )
            if np.max(self.test[number - 1].final_crack_length or 0) > setup.specimen.span:
                raise InputError(
                    "lies past the ligament",
                    place=f"{place}.final_crack_length",
                    remedy=f"Give lengths between {setup.specimen.crack_length:g} and {setup.specimen.span:g} mm",
                )
            for faulty, key, problem, remedy in self._faults(setup):
                if faulty:
                    raise InputError(problem, place=f"{place}.{key}".rstrip("."), remedy=remedy)
        return self

    def _faults(self, setup: Setup) -> list[tuple[object, str, str, str]]:
        specimen, final, gauge = setup.specimen, setup.final_crack_length, setup.measured
        return [
            (
                final and not specimen.crack_length < final < specimen.span,
                "final_crack_length",
                f"is {final} mm",
                f"Give a length between {specimen.crack_length:g} and {specimen.span:g} mm",
            ),
            (
                setup.gauge_offset and not setup.is_converted,
                "gauge_offset",
                'serves only displacement = "mouth", on a specimen with a front face or a cracked edge',
                "Remove it, or add that",
            ),
            (
                (setup.gauge_offset or 0) > specimen.span,
                "gauge_offset",
                "is more than the width",
                "Give the distance from the specimen's face to the knife edges, in mm",
            ),
            (
                setup.initial_potential is not None and not (setup.probe_spacing and setup.initial_potential),
                "initial_potential",
                "is zero, or has no probe_spacing beside it",
                "Give both, or remove it",
            ),
            (
                (setup.probe_spacing or 0) > 10 * specimen.width,
                "probe_spacing",
                "is over ten times the width",
                "Give the distance between the two probes in mm",
            ),
            (
                setup.gauge_length and not (gauge.spans_plate and self.material.has_steady_creep),
                "gauge_length",
                "serves only the load-line displacement of a plate in tension, and needs a creep law",
                "Remove it, or add norton or creep_curves to [material]",
            ),
        ]

    def setups(self) -> list[Setup]:
        return [test.setup() for test in self.test]

    def settings(self, *, exclude_defaults: bool = False) -> dict[str, Any]:
        """Without what the headers add: that is part of the records, which have their own digests."""
        tests = [test._given.model_dump(exclude_defaults=exclude_defaults) for test in self.test]
        return super().settings(exclude_defaults=exclude_defaults) | ({"test": tests} if tests else {})

    def solid_density(self) -> Density:
        """[mesh] changes the mesh of 3D solves; a preset there replaces it, and still follows the groove."""
        given = self.mesh.model_dump(exclude_unset=True) if self.mesh else {}
        start = (
            replace(PRESETS[given.pop("density")], follow_groove=True) if "density" in given else FOR_SLOPES
        )
        return replace(start, **{key: value for key, value in given.items() if value is not None})

    def limits(self) -> Limits:
        return Limits(**self.ccg.model_dump(include=set(Limits.__annotations__)))
