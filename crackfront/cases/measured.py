"""The [measured] table: a record of load against opening, to lay over the model."""

from typing import TYPE_CHECKING, Annotated, Literal

import pydantic

from crackfront.cases.loading import InputFile, Positive, Section
from crackfront.cases.reading import ReadSection
from crackfront.common.errors import InputError
from crackfront.common.names import readable
from crackfront.creep.as_tested.measured import Measured, read_measured
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import Specimen, specimen_types

if TYPE_CHECKING:
    GaugeName = str
else:
    GaugeName = Literal[*sorted({name for kind in specimen_types().values() for name in kind.gauges})]


class MeasuredSection(Section):
    """A measured curve of load against opening, to compare with the model."""

    record: InputFile
    """The file of load and displacement, from a low load upwards. The record of a creep test serves too,
    if it logs the loading."""
    name: str | None = None
    """The specimen's name in the results of `solve`. Default: the file's name."""
    displacement: GaugeName | None = None
    """Where the gauge sat, as in `[test]`. Default: by the column's heading."""
    gauge_offset: Annotated[float, pydantic.Field(ge=0)] | None = None
    """[mm] The distance from the front face or cracked edge out to the knife edges. It needs `displacement
    = "mouth"`."""
    gauge_length: Positive | None = None
    """[mm] The length of a plate in tension that the gauge spans. It needs `displacement = "load_line"`.
    Default: the whole plate."""
    up_to: Positive | None = None
    """[mm] The last opening to use, counted from the first row. Give it to leave out tearing."""
    read: ReadSection = ReadSection()

    def build(self, specimen: Specimen, material: Material) -> Measured:
        setup = Setup(
            name=self.name or readable(self.record.stem),
            specimen=specimen,
            load=1.0,
            gauge=self.displacement,
            gauge_offset=self.gauge_offset,
            gauge_length=self.gauge_length,
        )
        if self.gauge_offset and not (setup.is_converted and self.gauge_offset <= specimen.span):
            raise InputError(
                'serves only displacement = "mouth", at a front face or a cracked edge, and up to a width from it',
                place="measured.gauge_offset",
                remedy="Remove it, or add that",
            )
        if self.gauge_length and not (self.displacement and setup.recorded.spans_plate):
            raise InputError(
                'serves only displacement = "load_line", on a plate in tension',
                place="measured.gauge_length",
                remedy="Remove it, or add that",
            )
        return read_measured(self.record, self.read.build(), setup, material, self.up_to)
