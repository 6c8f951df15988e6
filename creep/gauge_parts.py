"""A test's elastic displacement and J by the handbook, and the displacement that its formulas take."""

from crackfront.common.arrays import Floats
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Material
from crackfront.specimens import epri
from crackfront.specimens.specimen import State


def elastic_parts(setup: Setup, material: Material, state: State, crack_length: Floats) -> epri.Parts:
    table = setup.computed_h_table(state)
    return epri.elastic_parts(setup.specimen, material, state, setup.load, crack_length, table)


def measured(setup: Setup, parts: epri.Parts) -> Floats:
    return parts.crack_displacement if setup.measured.on_load_line else parts.opening
