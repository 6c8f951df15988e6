"""The tables that `crackfront fcg` reads."""

from typing import Annotated, Literal, Self

import pydantic

from crackfront.cases.loading import Case, InputFile, Positive, Section
from crackfront.cases.material import MaterialSection
from crackfront.cases.reading import ReadSection
from crackfront.cases.specimen import SpecimenSection
from crackfront.common.errors import InputError
from crackfront.common.rates import Method
from crackfront.fatigue.growth.laws import KUnit, RateUnit, open_share
from crackfront.fatigue.growth.loading import require_stress_ratio
from crackfront.specimens.specimen import State


def _stress_ratio(value: float) -> float:
    require_stress_ratio(value)
    return value


def _u_coefficients(values: list[float]) -> list[float]:
    open_share(values, [step / 100 for step in range(100)])
    return values


StressRatio = Annotated[float, pydantic.AfterValidator(_stress_ratio)]


class LoadSection(Section):
    """A cycle that differs from that of [test]."""

    load: Positive | None = None
    stress_ratio: StressRatio | None = None


class FatigueTestSection(Section):
    record: InputFile | None = None
    load: Positive
    stress_ratio: StressRatio
    crack_columns: Literal["tips", "specimens"] | None = None
    specimens: dict[str, LoadSection] = pydantic.Field(default_factory=dict)
    read: ReadSection = ReadSection()


class ClosureSection(Section):
    loops: InputFile | None = None
    opening_loads: InputFile | None = None
    method: Literal["knee", "offset"] = "knee"
    offset: Annotated[float, pydantic.Field(gt=0, le=0.2)] = 0.02
    read: ReadSection = ReadSection()

    @pydantic.model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.loops is None) == (self.opening_loads is None):
            raise InputError("closure needs one source", remedy="Give either loops or opening_loads")
        return self


class LifeSection(LoadSection):
    law: Literal["paris", "forman", "elber"]
    C: Positive | None = None
    m: Positive | None = None
    rate_unit: RateUnit | None = None
    k_unit: KUnit | None = None
    final_crack_length: Positive | None = None

    @pydantic.model_validator(mode="after")
    def _has_whole_law(self) -> Self:
        missing = [key for key in ("C", "m", "rate_unit", "k_unit") if getattr(self, key) is None]
        if 0 < len(missing) < 4:
            raise InputError(
                f"the law lacks {' and '.join(missing)}",
                remedy='Give C and m with their units, such as rate_unit = "m/cycle" and '
                'k_unit = "MPa sqrt(m)", or none of the four to use the fit to the record',
            )
        return self


class GrowthSection(Section):
    method: Method = "seven_point"  # unless it is given, a sparse record gets "secant"
    increment: Annotated[float, pydantic.Field(ge=0)] | None = None
    yield_strength: Positive | None = None
    toughness_MPa_sqrt_m: Positive | None = None
    fit_range_MPa_sqrt_m: Annotated[list[float], pydantic.Field(min_length=2, max_length=2)] | None = None
    u: (
        Annotated[list[float], pydantic.Field(min_length=1), pydantic.AfterValidator(_u_coefficients)] | None
    ) = None
    closure: ClosureSection | None = None
    life: LifeSection | None = None

    @pydantic.model_validator(mode="after")
    def _has_rising_range(self) -> Self:
        if (span := self.fit_range_MPa_sqrt_m) and span[0] >= span[1]:
            raise InputError(f"fit_range_MPa_sqrt_m is {span}", remedy="Give the lower dK first")
        return self


class ResidualStressSection(Section):
    profile: Literal["terada", "measured"] = "terada"
    peak_stress: float | None = None
    half_width: Positive | None = None
    welds: Annotated[int, pydantic.Field(ge=1, le=2)] | None = None
    weld_spacing: Positive | None = None
    points: InputFile | None = None
    weight_function: Literal["finite_width", "infinite_plate"] = "finite_width"
    redistribution: Literal["fe", "none"] = "fe"
    redistributed_points: InputFile | None = None
    tip_distance: Positive = 1.0
    read: ReadSection = ReadSection()

    @pydantic.model_validator(mode="after")
    def _has_one_profile(self) -> Self:
        constants = (self.peak_stress, self.half_width)
        if self.profile == "measured" and (self.points is None or self.welds or self.weld_spacing):
            raise InputError("a measured profile is its points alone", remedy="Give points, and no weld keys")
        if constants.count(None) != (0 if self.points is None else 2):
            raise InputError(
                "the profile needs one source", remedy="Give either peak_stress and half_width, or points"
            )
        if self.welds == 1 and self.weld_spacing is not None:
            raise InputError("one weld has no weld_spacing", remedy="Remove it, or give welds = 2")
        if self.welds == 2 and self.weld_spacing is None and self.points is None:
            raise InputError("two welds need a weld_spacing", remedy="Give the distance between them in mm")
        if self.redistributed_points is not None and "redistribution" in self.model_fields_set:
            raise InputError(
                "the redistribution has two sources", remedy="Give redistribution or redistributed_points"
            )
        return self


class StateSection(Section):
    """[analysis], of which only the state matters here; the other commands check the rest."""

    model_config = pydantic.ConfigDict(extra="ignore")

    state: State = "plane_stress"


class FatigueGrowthCase(Case):
    specimen: SpecimenSection
    material: MaterialSection | None = None
    analysis: StateSection = StateSection()
    test: FatigueTestSection
    fcg: GrowthSection = GrowthSection()
    residual_stress: ResidualStressSection | None = None

    @pydantic.model_validator(mode="after")
    def _has_work(self) -> Self:
        if not (self.test.record or self.fcg.closure or self.fcg.life or self.residual_stress):
            raise InputError(
                "there is nothing to do",
                place="test.record",
                remedy="Give a record to reduce, or [fcg.life] with a law to integrate",
            )
        if self.residual_stress is not None and not self.specimen.build().has_centre_crack:
            raise InputError(
                "the weight function and the weld profiles are those of a centre crack",
                place="residual_stress",
                remedy='Use type = "cct", or remove the table',
            )
        return self
