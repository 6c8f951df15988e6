"""The case of `crackfront predict`: [growth] and [predict], beside the tables that `ccg` reads."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

import pydantic

from crackfront.cases.creep_tests import CreepCase, NotNegative
from crackfront.cases.from_header import laid_over
from crackfront.cases.layers import check_layers
from crackfront.cases.loading import Case, InputFile, Positive, Section
from crackfront.cases.specimen import SpecimenSection
from crackfront.common.errors import InputError
from crackfront.common.names import on_disk_as
from crackfront.creep.reduction.growth_law import C_STAR_UNITS, RATE_UNITS
from crackfront.specimens.specimen import Specimen

NO_LAW = "Add D and phi; or result, the folder that `ccg` wrote; or ductility, for the NSW range"


class ToughnessSection(Section):
    """The creep toughness H t^-j at `initiation_extension`, with t in hours."""

    H: Positive
    """[MPa √m] The creep toughness at one hour."""
    j: Annotated[float, pydantic.Field(ge=0, le=1)]
    """[-] The exponent by which it falls with time."""


class GrowthSection(Section):
    """The crack growth law, da/dt = D C*^φ. Give `D` and `phi`, or `result`, or `ductility`. With none of
    them, the law is fitted to the tests in `[[test]]`."""

    D: Positive | None = None
    """[mm/h] The growth rate at a C* of 1 N/(mm h). A value under 0.001 or over 2.5 is refused, unless you
    state a unit."""
    phi: Annotated[float, pydantic.Field(ge=0, le=2)] | None = None
    """[-] The exponent φ."""
    rate_unit: Literal[*RATE_UNITS] | None = None  # type: ignore[valid-type]
    """The unit of da/dt in your law. Always state both units if they are m/h and MPa m/h, because D then
    looks usual. Default: "mm/h"."""
    c_star_unit: Literal[*C_STAR_UNITS] | None = None  # type: ignore[valid-type]
    """The unit of C* in your law. Default: "N/(mm h)"."""
    c_star_range: Annotated[list[NotNegative], pydantic.Field(min_length=2, max_length=2)] | None = None
    """[N/(mm h)] The least and the greatest C* at which the law was measured. If you state `c_star_unit`,
    use that unit."""
    scatter: Annotated[float, pydantic.Field(ge=1, le=100)] | None = None
    """[-] The factor by which the growth rate may lie to either side of your law. Default: 2."""
    result: InputFile | None = None
    """The folder that `ccg` wrote, or its `rates.csv`, in place of `D` and `phi`. Its valid rows give the
    law, its range and its 95 % band. In 3D, the rows of the best estimate are used."""
    ductility: Annotated[float, pydantic.Field(gt=0, le=1)] | None = None
    """[-] The creep ductility, as a fraction. With no law, it gives a range of lives by the
    Nikbin-Smith-Webster (NSW) model. Default: that of `[ccg]`."""
    toughness: ToughnessSection | None = None
    initiation: InputFile | None = None
    """An `initiation.csv` that `ccg` wrote, in place of `toughness`. Default: the one in `result`."""

    @pydantic.model_validator(mode="before")
    @classmethod
    def _files_of_a_result(cls, table: Any, info: pydantic.ValidationInfo) -> Any:
        """A folder of `ccg`, or its summary, stands for its rates and its initiation table."""
        if not isinstance(table, dict) or not isinstance(table.get("result"), str | os.PathLike):
            return table
        given, home = (
            Path(str(table["result"]).replace("\\", "/")),
            (info.context or {}).get("folder", Path()),
        )
        folder = given.parent if given.name == "summary.json" else given
        found = on_disk_as(home / folder.expanduser())
        if not os.path.isdir(found):  # noqa: PTH112
            return table
        table = table | {"result": folder / "rates.csv"}
        if "toughness" not in table and (found / "initiation.csv").is_file():
            table = {"initiation": folder / "initiation.csv"} | table
        return table

    @pydantic.model_validator(mode="after")
    def _is_one_law(self) -> Self:
        details = self.rate_unit or self.c_star_unit or self.c_star_range or self.scatter
        for faulty, problem, remedy in (
            ((self.D is None) != (self.phi is None), "has only one of D and phi", "Give both"),
            (self.D and self.result, "has both D and result", "Keep one of them"),
            (self.toughness and self.initiation, "has both toughness and initiation", "Keep one of them"),
            (details and not self.D, "has units, c_star_range or scatter but no D", "Remove them"),
            (
                self.c_star_range and self.c_star_range[0] >= self.c_star_range[1],
                "has a c_star_range that does not rise",
                "Give the least and the greatest C* that the law was measured at",
            ),
        ):
            if faulty:
                raise InputError(problem, remedy=remedy)
        return self


class PredictSection(Section):
    """The test to predict. Give its `load`, or the `life` that you want."""

    load: Positive | None = None
    """[N] The test load. Default: that of the first `[[test]]`."""
    life: Positive | None = None
    """[h] The wanted duration, up to a million hours. The load is then searched for."""
    final_crack_length: Positive | None = None
    """[mm] The crack length at which the test is stopped. The specimen may fail sooner."""
    transient: bool = True
    """Allow for the early time, before creep is steady. If false, Norton's steady C* acts from the start,
    with no primary creep. There is then no incubation, unless tests or `incubation_length` give one."""
    transient_by: Literal["table", "fe"] = "table"
    """Where that early creep comes from. "table" uses stored results. "fe" corrects them by a finite
    element hold of this specimen."""
    initiation_time: Positive | None = None
    """[h] The time to `initiation_extension`, if you know it for this `load`. It sets the incubation."""
    incubation_length: NotNegative | None = None
    """[mm] The first stretch of growth, in which the crack is slower than the law. Zero means no
    incubation. Default: 0.2."""
    calibrate: bool = True
    """Correct the creep rate, the growth rate and the incubation by the tests in `[[test]]` and `result`."""
    compare_fe: bool = False
    """Also calculate the failure assessment diagram by finite elements."""


class _Asked(Case):
    """As the last base of the case, this is checked before [test], whose sizes depend on it."""

    predict: PredictSection = PredictSection()


class PredictCase(CreepCase, _Asked):
    growth: GrowthSection = GrowthSection()

    @classmethod
    def _plans_a_test(cls, tables: Mapping[str, Any]) -> bool:
        asked = tables.get("predict")
        return bool(asked and asked.calibrate and (asked.load or asked.life))

    @property
    def ductility(self) -> float | None:
        return self.growth.ductility or self.ccg.ductility

    def planned_specimen(self) -> Specimen:
        """That of [specimen], with any sizes that it lacks from the first test. With no load or life, that test's."""
        if self.test and not (self.predict.load or self.predict.life):
            return self.test[0].specimen.build()
        first = self.test[0].specimen.model_dump(exclude_unset=True) if self.specimen.missing else {}
        sizes = laid_over(first, self.specimen.model_dump(exclude_unset=True, exclude_none=True))
        return SpecimenSection.model_construct(**sizes).build()

    @pydantic.model_validator(mode="after")
    def _can_be_predicted(self) -> Self:
        asked, material, final = self.predict, self.material, self.predict.final_crack_length
        planned = self.planned_specimen()
        check_layers(self.layer, planned)
        first, span, ligament = planned.crack_length, planned.span, planned.ligament
        for faulty, place, problem, remedy in (
            (asked.load and asked.life, "predict", "has both load and life", "Keep one of them"),
            (
                not (asked.load or asked.life or self.test),
                "predict",
                "has neither load nor life",
                "Add load, in N, or life, in hours",
            ),
            (
                not (
                    self.growth.D or self.growth.result or self.ductility or (self.test and asked.calibrate)
                ),
                "growth",
                "has no growth law",
                NO_LAW,
            ),
            (
                not (material.has_steady_creep or (material.primary and asked.transient)),
                "material",
                "has no steady creep law",
                "Add norton = { A = ..., n = ... }, or creep_curves",
            ),
            (
                final and not first + 1e-3 <= final < span,
                "predict.final_crack_length",
                f"is {final} mm",
                f"Give a length between {first:g} and {span:g} mm",
            ),
            (
                "initiation_extension" in self.ccg.model_fields_set
                and self.ccg.initiation_extension >= ligament,
                "ccg.initiation_extension",
                f"is {self.ccg.initiation_extension:g} mm, and the ligament only {ligament:g} mm",
                "Give it in mm, such as 0.2",
            ),
            (
                (asked.incubation_length or 0) >= ligament,
                "predict.incubation_length",
                f"is {asked.incubation_length or 0:g} mm, and the ligament only {ligament:g} mm",
                "Give it in mm, such as 0.2",
            ),
            (
                asked.initiation_time and (asked.life or not asked.transient or asked.incubation_length == 0),
                "predict.initiation_time",
                "holds for one load, and needs the transient and an incubation",
                "Remove it, or give load, leave transient true, and keep incubation_length above 0",
            ),
            (
                asked.compare_fe and (self.layer or any(test.layer for test in self.test)),
                "predict.compare_fe",
                "draws the diagram of one metal, and cannot take layers",
                "Remove it",
            ),
            (
                asked.transient_by == "fe" and not asked.transient,
                "predict.transient_by",
                "needs the transient",
                "Remove it, or leave transient true",
            ),
        ):
            if faulty:
                raise InputError(problem, place=place, remedy=remedy)
        return self
