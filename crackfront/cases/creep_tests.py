"""The tables that the creep crack growth commands share: [test] or several [[test]], [ccg] and [uncertainty]."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
import pydantic

from crackfront.cases.analysis import AnalysisSection, MeshSection
from crackfront.cases.from_header import Filling, beside_a_plan, fill, laid_over, refuse_missing
from crackfront.cases.layers import Layered, LayerSection, check_layers
from crackfront.cases.loading import Case, InputFile, Positive, Section
from crackfront.cases.material import CaseMaterial, MaterialSection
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
    """A creep crack growth test at constant load. For several tests, repeat `[[test]]`."""

    record: InputFile
    """The rig's file. It needs time, displacement, and one of crack length, crack extension or potential
    drop."""
    load: Positive | None = None
    """[N] The test load. Default: from the record's header."""
    name: str | None = None
    """The specimen's name in the results. Default: the file's name."""
    specimen: GivenSizes | None = None
    """The keys of `[specimen]` that differ for this test. A test of another `type` takes only those shared
    sizes that its type has."""
    layer: list[LayerSection] | None = None
    """The layers of this specimen, in place of `[[layer]]`. Write `layer = []` for a specimen of parent metal.
    Default: those of `[[layer]]`."""
    displacement: GaugeName | None = None
    """Where the gauge sat. "mouth" is the front face of a C(T), the centre of a CCT, and the cracked edge
    of the others. "opening" is the load line of a C(T), and the mouth of the others. Default: by the
    column's heading, or else "load_line"."""
    gauge_offset: NotNegative | None = None
    """[mm] The distance from the front face or cracked edge out to the knife edges. It needs `displacement
    = "mouth"`. Default: 0."""
    gauge_length: Positive | None = None
    """[mm] The length of a plate in tension that a load-line gauge spans. The creep of that length of
    uncracked plate, in uniaxial stress, is taken off. Without it, all the displacement is taken as due to
    the crack."""
    hold_start: float | None = None
    """[h] The record's time at which the full load was reached. Default: found from the record."""
    final_crack_length: CrackFront | None = None
    """[mm] The final crack length on the fracture surface. The growth is scaled linearly, so that the last
    reading under load gives this length. Default: from the record's header, if it is there."""
    probe_spacing: Positive | None = None
    """[mm] The distance 2y between the two potential probes. With it, the crack length is calculated from
    the potential column. Default: from the record's header, if the record has no crack length."""
    initial_potential: float | None = None
    """[V] The potential V0 at the initial crack length. Default: the potential when the full load is
    reached."""
    temperature: Annotated[float, pydantic.Field(gt=-ZERO_CELSIUS, lt=2500)] | None = None
    """[°C] The test temperature. A temperature column is checked against it. Default: from the record's
    header, or else the median of that column."""
    exclude: Annotated[list[list[float]], pydantic.BeforeValidator(_spans)] = pydantic.Field(
        default_factory=list
    )
    """[h] Spans of the record's time to leave out, as `[[from, to], ...]`. A rate across a span is not
    valid. The time under load runs on through it."""
    growth_start: float | None = None
    """[h] The record's time at which the crack starts to grow. V0 is taken there. Default: when the full
    load is reached."""
    details: dict[str, str] = pydantic.Field(default_factory=dict)
    """Any texts for the report, as in `{ precrack = "fatigue at 20 °C" }`. They are added to those of the
    record's header."""
    read: ReadSection = ReadSection()
    """How to read the record. Its quantities are `time`, `displacement`, `crack_length`,
    `crack_extension`, `potential`, `reference_potential`, `force` and `temperature`. A list of columns for
    one quantity is averaged."""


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
                exclude={"name", "specimen", "displacement", "final_crack_length", "record", "read", "layer"}
            ),
        )


class CcgSection(Section):
    """How the records become da/dt against C*. `predict` takes the validity limits, `initiation_extension`
    and `ductility` from here too."""

    partition: PartitionName | None = None
    """How the elastic and plastic rates are calculated, which are taken off the measured displacement
    rate. "standard" is the formula of ASTM E1457. "direct" differentiates the handbook's displacements.
    "table" adds the yielding at the tip, and uses the measured tensile curve. "fe" solves each crack
    length by finite elements. "growing" grows the crack through a finite element model. Default:
    "standard", but "direct" for the centre opening of a CCT, and "fe" if no fit lies within the GE/EPRI
    table. In 3D it is "fe", or "table" where the finite elements are not installed."""
    best_by: Literal["replay", "table"] | None = None
    """How the best estimate of C* is found. "replay" grows the crack through a 3D finite element model, as
    it grew in the test. "table" uses stored 3D results, and is quick. Default: "table", or "replay" if the
    run solves in 3D anyway."""
    strength_from: Literal["loading", "tensile"] = "loading"
    """Where the best estimate takes the specimen's strength from. "loading" scales the tensile curve to
    the test's own loading curve, if that shows enough yielding. "tensile" takes the tensile curve as it
    is."""
    compare_fe: bool = True
    """Compare the Ramberg-Osgood fits with finite elements on the measured tensile curve, in the same
    `state`. If false, they are compared with the "table" partition. In 3D the finite elements are used
    only if you write this key."""
    compare_growing: bool = False
    """Compare every fit with a crack that grows through a finite element model. The reported rows keep
    their `partition`."""
    growing_cell: Positive | None = None
    """[mm] The longest cell on the path of a growing crack. Default: 0.01 of the ligament in a plane model
    and 0.02 in 3D, counting at most W/2 of ligament."""
    growing_steps: Annotated[int, pydantic.Field(ge=1, le=100)] = Resolution.steps
    """[-] The fewest steps in which a growing crack crosses one cell."""
    h_table: InputFile | None = None
    """A file of your own GE/EPRI functions, with the columns `a_over_W`, `n` and `h1`. The "direct"
    partition also needs `h3` or `h2`. It is not used in 3D. Default: crackfront's own table."""
    rate_method: Method = "secant"
    """How the rates are found: between two points, or by a polynomial through seven. The latter loses
    three points at each end."""
    crack_increment: NotNegative | None = None
    """[mm] The rows are averaged over steps of this much crack growth. Zero keeps every row. Default: a
    thirtieth of the growth, or a ninetieth for seven-point rates. A short record is left as it is."""
    creep_exponent: Annotated[float, pydantic.Field(ge=1)] | None = None
    """[-] The creep exponent, for a material without `norton`. Default: the n of `norton`, or that of the
    minimum rates of `creep_curves`."""
    eta: Annotated[float | Literal["computed"], pydantic.BeforeValidator(_eta)] | None = None
    """[-] The factor η in the formula for C*, between 0 and 10. "computed" takes it from finite element
    results. Default: the usual formula for a C(T) or CCT in a plane state, and otherwise "computed"."""
    min_creep_share: Share = Limits.min_creep_share
    """[-] A row is valid only if creep is at least this share of the displacement rate."""
    brittle_creep_share: Share = Limits.brittle_creep_share
    """[-] A row is creep-brittle if creep is this share of the displacement rate, or less."""
    min_extension: NotNegative = Limits.min_extension
    """[mm] A row is valid only after this much crack growth."""
    max_displacement_ratio: Annotated[float, pydantic.Field(gt=0, le=1)] = Limits.max_displacement_ratio
    """[-] A row is valid only while the displacement is within this share of the width W."""
    initiation_extension: Positive = 0.2
    """[mm] The crack growth that defines the initiation time. In `predict` it does not change the life."""
    ductility: Annotated[float, pydantic.Field(gt=0, le=1)] | None = None
    """[-] The creep ductility, as a fraction. With it, the plot shows the growth rates of the
    Nikbin-Smith-Webster (NSW) model."""


class UncertaintySection(Section):
    """Your laboratory's standard uncertainties. Divide a certificate's expanded uncertainty by its k, and
    a plain limit by √3. Zero leaves a source out. We have not checked the limits named here against the
    standard's text."""

    load_pct: Percent = Uncertainties.load_pct
    """[%] Of the load. The default is the standard's limit of 1 %."""
    size_mm: SmallLength = Uncertainties.size_mm
    """[mm] Of the width, and of the net thickness. The default assumes a limit of 0.05 mm."""
    crack_length_mm: SmallLength = Uncertainties.crack_length_mm
    """[mm] Of a measured crack length. An error in the initial length shifts every row. The default is the
    standard's limit of 0.1 mm."""
    crack_growth_pct: Percent | None = None
    """[%] Of the scale of the crack growth, and so of da/dt. A potential with no `final_crack_length` gets
    8.7, which is the limit of 15 %. Default: `crack_length_mm` over the growth, times √2 with a
    `final_crack_length`, and at most 8.7."""
    crack_signal_mm: SmallLength = Uncertainties.crack_signal_mm
    """[mm] Of the drift of the crack signal up to initiation. The default is assumed."""
    gauge_pct: Percent = Uncertainties.gauge_pct
    """[%] Of the gain of the displacement gauge. The default assumes a limit of 1 %."""
    noise_pct: Percent | None = None
    """[%] Of C*, from the noise in the two measured rates. Default: measured in the record, for each row."""
    modulus_pct: Percent = Uncertainties.modulus_pct
    """[%] Of Young's modulus. The default assumes a limit of 5 %."""
    tensile_curve_pct: Percent = Uncertainties.tensile_curve_pct
    """[%] Of the specimen's strength beside that of the tensile curve. The default assumes 5 % at 95 %
    confidence."""
    creep_exponent_pct: Percent = Uncertainties.creep_exponent_pct
    """[%] Of the creep exponent. The default is assumed."""
    creep_rate_pct: Percent = Uncertainties.creep_rate_pct
    """[%] Of the creep of the uncracked plate, which `gauge_length` takes off. The default assumes a
    factor of 1.5 at 95 % confidence."""
    eta_pct: Percent = Uncertainties.eta_pct
    """[%] Of the η computed in 3D. The default is the error of the 3D table and its mesh."""
    model_pct: Percent | None = None
    """[%] Of C*, from the error in the model's elastic and plastic rates. Default: worked out for each
    row."""
    specimen_scatter_pct: Percent | None = None
    """[%] Of da/dt between specimens, at one C*. Default: measured in the series, if it has two tests or
    more."""

    def build(self) -> Uncertainties:
        return Uncertainties(**self.model_dump())


class CreepCase(Case):
    specimen: GivenSizes = pydantic.Field(default_factory=GivenSizes)
    material: MaterialSection
    layer: list[LayerSection] = pydantic.Field(default_factory=list)
    analysis: AnalysisSection = AnalysisSection()
    test: list[CreepTestSection] = pydantic.Field(default_factory=list)
    mesh: MeshSection | None = None
    ccg: CcgSection = CcgSection()
    takes_layers = True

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
            layers, where = self._layers_of(number - 1)
            check_layers(layers, setup.specimen, where)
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

    def layered(self, parent: CaseMaterial) -> tuple[Layered, dict[str, Layered]]:
        """With the layers of [[layer]], and with each test's by its name. `parent` is [material], built."""
        with self.blame():
            shared = Layered.of(self.material, parent, self.layer)
            return shared, {
                setup.name: shared
                if test.layer is None
                else Layered.of(self.material, parent, *self._layers_of(index))
                for index, (test, setup) in enumerate(zip(self.test, self.setups(), strict=True))
            }

    def _layers_of(self, index: int) -> tuple[list[LayerSection], str]:
        """Of one test, and where they stand in the case."""
        own = self.test[index].layer
        return (self.layer, "layer") if own is None else (own, f"test[{index + 1}].layer")

    def settings(self, *, exclude_defaults: bool = False) -> dict[str, Any]:
        """Without what the headers add: that is part of the records, which have their own digests."""
        tests = [
            test._given.model_dump(exclude_defaults=exclude_defaults, by_alias=True) for test in self.test
        ]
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
