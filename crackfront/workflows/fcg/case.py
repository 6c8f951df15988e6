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
    """[N] The maximum load of the cycle. Default: that of `[test]`."""
    stress_ratio: StressRatio | None = None
    """[-] The minimum load over the maximum, below 1. Default: that of `[test]`."""


class FatigueTestSection(Section):
    """A fatigue crack growth test at constant load amplitude."""

    record: InputFile | None = None
    """The file of crack length against cycles."""
    load: Positive
    """[N] The maximum load of the cycle."""
    stress_ratio: StressRatio
    """[-] The minimum load over the maximum, below 1."""
    crack_columns: Literal["tips", "specimens"] | None = None
    """What several crack columns are. The tips of one specimen are averaged. Default: by their names.
    Failing that, two columns on a CCT are tips, with a warning."""
    specimens: dict[str, LoadSection] = pydantic.Field(default_factory=dict)
    """The cycle of any specimen that differs, under that specimen's name."""
    read: ReadSection = ReadSection()
    """How to read the record. Its quantities are `cycles`, `crack_length` and `specimen`."""


class ClosureSection(Section):
    """Measured crack closure. Give either `loops` or `opening_loads`."""

    loops: InputFile | None = None
    """A file of load-displacement loops, in the order of time. It has `force` and `displacement`, and may
    have `crack_length` or `cycles`, and `specimen`."""
    opening_loads: InputFile | None = None
    """A file of opening loads that you found elsewhere. It has `opening_load`, and may have `crack_length`
    or `cycles`, and `specimen`."""
    method: Literal["knee", "offset"] = "knee"
    """How the opening load is read from a loop: at the knee of the curve, or by the compliance offset."""
    offset: Annotated[float, pydantic.Field(gt=0, le=0.2)] = 0.02
    """[-] The loss of compliance that counts as closure, as a fraction."""
    read: ReadSection = ReadSection()

    @pydantic.model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.loops is None) == (self.opening_loads is None):
            raise InputError("closure needs one source", remedy="Give either loops or opening_loads")
        return self


class LifeSection(LoadSection):
    """A life to predict. Give all of `C`, `m`, `rate_unit` and `k_unit`, or none of them to use the fit to
    the record."""

    law: Literal["paris", "forman", "elber"]
    """The growth law to integrate."""
    C: Positive | None = None
    """[-] The law's coefficient, for the units `rate_unit` and `k_unit`."""
    m: Positive | None = None
    """[-] The law's exponent."""
    rate_unit: RateUnit | None = None
    """The unit of da/dN in your law."""
    k_unit: KUnit | None = None
    """The unit of K in your law."""
    final_crack_length: Positive | None = None
    """[mm] The crack length at which the life ends. Growth starts at the specimen's `crack_length`.
    Default: where the crack turns unstable."""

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
    """How the record becomes da/dN against ΔK, and how the laws are fitted."""

    method: Method = "seven_point"
    """How the rates are found. Unless you write this key, a record with few readings gets "secant"."""
    increment: Annotated[float, pydantic.Field(ge=0)] | None = None
    """[mm] Average the readings over steps of this much growth. Zero means never. Default: only a noisy or
    coarsely read record is averaged, in 20 to 80 steps."""
    yield_strength: Positive | None = None
    """[MPa] The yield strength, for the check of the ligament and for the plastic zones. Default: that of
    `[material]`, if there is one."""
    toughness_MPa_sqrt_m: Positive | None = None
    """[MPa √m] The K_c of Forman's law, and the K at which a crack turns unstable. Default: fitted, for
    Forman's law."""
    fit_range_MPa_sqrt_m: Annotated[list[float], pydantic.Field(min_length=2, max_length=2)] | None = None
    """[MPa √m] The least and the greatest ΔK of the rates to fit. Default: all valid rates."""
    u: (
        Annotated[list[float], pydantic.Field(min_length=1), pydantic.AfterValidator(_u_coefficients)] | None
    ) = None
    """[-] The coefficients of U = u0 + u1 R + ..., for Elber's law. U is the share of the load range over
    which the crack is open. Without them, a life takes U = 1."""
    closure: ClosureSection | None = None
    life: LifeSection | None = None

    @pydantic.model_validator(mode="after")
    def _has_rising_range(self) -> Self:
        if (span := self.fit_range_MPa_sqrt_m) and span[0] >= span[1]:
            raise InputError(f"fit_range_MPa_sqrt_m is {span}", remedy="Give the lower dK first")
        return self


class ResidualStressSection(Section):
    """The residual stress of a weld, across a CCT. Give either `peak_stress` and `half_width`, or
    `points`."""

    profile: Literal["terada", "measured"] = "terada"
    """Fit Terada's profile to the `points`, or join them as measured."""
    peak_stress: float | None = None
    """[MPa] The peak stress of each weld, in Terada's profile."""
    half_width: Positive | None = None
    """[mm] Half the width of each weld's tensile zone, b in Terada's profile."""
    welds: Annotated[int, pydantic.Field(ge=1, le=2)] | None = None
    """[-] The number of welds. With 2 and `points`, their spacing is fitted too. Default: 1, or 2 with a
    `weld_spacing`."""
    weld_spacing: Positive | None = None
    """[mm] The distance between two welds that lie on either side of the centre. Default: one weld, on the
    centre line."""
    points: InputFile | None = None
    """A file of measured residual stress. It has `position`, from the centre line, and `stress`."""
    weight_function: Literal["finite_width", "infinite_plate"] = "finite_width"
    """How K is found from the residual stress: for a strip of this width, or for an infinite plate, as Lee
    et al. do."""
    redistribution: Literal["fe", "none"] = "fe"
    """Whether finite elements work out how the stress redistributes as the crack grows."""
    redistributed_points: InputFile | None = None
    """A file of stress profiles measured at several crack lengths, in place of `redistribution`. It has
    `crack_length`, `position` and `stress`."""
    tip_distance: Positive = 1.0
    """[mm] How far ahead of the tip the redistributed stress is read."""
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
    """`fcg` uses only the state. The other commands check the rest of this table."""

    model_config = pydantic.ConfigDict(extra="ignore")

    state: State = "plane_stress"
    """The state for which the sizes of the plastic zones are given."""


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
