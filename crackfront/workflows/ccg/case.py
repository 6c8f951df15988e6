"""The case of `crackfront ccg`."""

from typing import Annotated, Self

import pydantic

from crackfront.cases.creep_tests import CreepCase, CreepTestSection, UncertaintySection
from crackfront.cases.material import CaseMaterial
from crackfront.cases.report import ReportSection
from crackfront.common.errors import InputError
from crackfront.creep.reduction.rates import Rules
from crackfront.creep.reduction.route import Eta
from crackfront.creep.setup import Setup


class CcgCase(CreepCase):
    test: Annotated[list[CreepTestSection], pydantic.Field(min_length=1)]
    report: ReportSection = ReportSection()
    uncertainty: UncertaintySection = UncertaintySection()

    @pydantic.model_validator(mode="after")
    def _can_be_reduced(self) -> Self:
        self._stated_exponent()
        kinds = {(setup.specimen.table_name, setup.measured) for setup in self.setups()}
        if isinstance(self.ccg.eta, float) and len(kinds) > 1:
            raise InputError(
                "one eta cannot serve different specimen types or displacements",
                place="ccg.eta",
                remedy="Remove it, or give each kind of test a case of its own",
            )
        return self

    def _faults(self, setup: Setup) -> list[tuple[object, str, str, str]]:
        specimen, gauge = setup.specimen, setup.measured
        return [
            *super()._faults(setup),
            (
                self.ccg.partition == "standard" and not gauge.on_load_line,
                "displacement",
                "the standard partition holds for the load line only",
                'Set partition = "direct" or "fe" in [ccg]',
            ),
            (
                self._stated_exponent() == gauge.exponent_offset,
                "",
                f"a creep exponent of 1 makes C* of a {specimen.label} zero by the load-line formula",
                "Check the exponent, or use the centre opening",
            ),
        ]

    def rules(self, given: CaseMaterial) -> Rules:
        """Creep curves give the exponent of their minimum rates, unless the case states one."""
        fitted = given.steady_material.creep
        return Rules(self.ccg.creep_exponent or (fitted.n if fitted else 1.0), self.limits())

    def _stated_exponent(self) -> float | None:
        norton, given = self.material.norton, self.ccg.creep_exponent
        if norton and given and given != norton.n:
            raise InputError(
                f"is {given:g}, and norton has n = {norton.n:g}",
                place="ccg.creep_exponent",
                remedy="Keep one of them",
            )
        if not (given or self.material.has_steady_creep):
            raise InputError(
                "C* needs the creep exponent, and none is given",
                place="material",
                remedy="Add norton = { A = ..., n = ... } or creep_curves to [material], or creep_exponent to [ccg]",
            )
        return norton.n if norton else given

    @property
    def eta(self) -> Eta:
        return self.ccg.eta or ("computed" if self.analysis.state == "3d" else None)
