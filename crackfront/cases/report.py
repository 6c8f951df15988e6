"""The [report] table: who tested what for whom, and the units in which the report speaks."""

from typing import Annotated, Any, Literal

import pydantic

from crackfront.cases.loading import Section
from crackfront.creep.reduction.growth_law import C_STAR_UNITS, RATE_UNITS


def _as_text(given: Any) -> Any:
    """A report number is often typed without quotes."""
    return str(given) if type(given) is int else given


def _plain_unit(given: Any) -> Any:
    """ "MJ/(m² h)", "MJ/m2h" and "MPa·m/h" are units of the lists."""

    def bare(unit: str) -> str:
        return "".join(mark for mark in unit.replace("²", "2").lower() if mark.isalnum())

    known = {bare(unit): unit for unit in (*C_STAR_UNITS, *RATE_UNITS)}
    return known.get(bare(given), given) if isinstance(given, str) else given


Text = Annotated[str, pydantic.BeforeValidator(_as_text)]
Notes = Annotated[
    list[str], pydantic.BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]
_UNIT = pydantic.BeforeValidator(_plain_unit)


class ReportSection(Section):
    """What the report says about the job, and its units. The workbook, the other files and the warnings
    keep N, mm and hours."""

    laboratory: Text = ""
    """Your laboratory's name. It heads every page."""
    number: Text = ""
    """The report's number. It heads every page."""
    customer: Text = ""
    """The customer, for page one."""
    material: Text = ""
    """The material's name, for page one. Default: from the records' headers."""
    operator: Text = ""
    """Who ran the tests, for page one. Default: from the records' headers."""
    approver: Text = ""
    """The name beside the second signature."""
    notes: Notes = pydantic.Field(default_factory=list)
    """Any remarks, such as departures from the method. Give one text or a list of them."""
    c_star_unit: Annotated[Literal[*C_STAR_UNITS], _UNIT] = "N/(mm h)"  # type: ignore[valid-type]
    """The unit of C* in the report and the plots."""
    rate_unit: Annotated[Literal[*RATE_UNITS], _UNIT] = "mm/h"  # type: ignore[valid-type]
    """The unit of da/dt in the report and the plots."""
