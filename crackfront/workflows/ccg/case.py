"""The case of `crackfront ccg`."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
import pydantic

from crackfront.cases.creep_tests import CreepCase, CreepTestSection
from crackfront.cases.specimen import mean_length
from crackfront.common.errors import InputError
from crackfront.creep.reduction.rates import Rules
from crackfront.creep.reduction.route import Eta
from crackfront.creep.setup import Setup

_FRONT_GAP = 0.05  # of the thickness


class CcgCase(CreepCase):
    test: Annotated[list[CreepTestSection], pydantic.Field(min_length=1)]

    @pydantic.model_validator(mode="after")
    def _can_be_reduced(self) -> Self:
        self.rules()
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
                self.rules().creep_exponent == gauge.exponent_offset,
                "",
                f"a creep exponent of 1 makes C* of a {specimen.label} zero by the load-line formula",
                "Check the exponent, or use the centre opening",
            ),
        ]

    def front_doubts(self, test: CreepTestSection) -> Iterator[str]:
        """What the nine readings say against a straight front. The limits are recalled from ASTM E1820."""
        sizes = test.specimen or self.specimen
        initial, final = sizes.crack_length, test.final_crack_length
        for name, front in (("initial", initial), ("final", final)):
            if isinstance(front, list):
                gap = np.abs(np.array(front) - mean_length(front)).max()
                if gap > _FRONT_GAP * sizes.thickness:
                    yield (
                        f"The {name} crack front is not straight: a reading lies {gap:.3g} mm from the mean, "
                        f"{mean_length(front):.3f} mm, which is over {_FRONT_GAP:g} B. K and C* assume a straight one."
                    )
        if isinstance(final, list):
            least, mean = np.subtract(final, initial).min(), mean_length(final) - mean_length(initial)
            if least < mean / 2:
                yield f"The crack grew unevenly: by {least:.3g} mm at one reading, and {mean:.3g} mm in the mean."

    def rules(self) -> Rules:
        norton, given = self.material.norton, self.ccg.creep_exponent
        if norton and given and given != norton.n:
            raise InputError(
                f"is {given:g}, and norton has n = {norton.n:g}",
                place="ccg.creep_exponent",
                remedy="Keep one of them",
            )
        exponent = norton.n if norton else given
        if exponent is None:
            raise InputError(
                "C* needs the creep exponent, and none is given",
                place="material",
                remedy="Add norton = { A = ..., n = ... } to [material], or creep_exponent to [ccg]",
            )
        return Rules(exponent, self.limits())

    @property
    def eta(self) -> Eta:
        return self.ccg.eta or ("computed" if self.analysis.state == "3d" else None)
