"""Parts of a test's displacement: the elastic one by the handbook, the one that formulas take, and a plate's creep."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens import epri
from crackfront.specimens.specimen import State


def elastic_parts(setup: Setup, material: Material, state: State, crack_length: Floats) -> epri.Parts:
    table = setup.computed_h_table(state)
    return epri.elastic_parts(setup.specimen, material, state, setup.load, crack_length, table)


def measured(setup: Setup, parts: epri.Parts) -> Floats:
    return parts.crack_displacement if setup.measured.on_load_line else parts.opening


def uncracked_rate(setup: Setup, material: Material, hours: Floats) -> Floats:
    """The creep rate of the gauge length with no crack, in mm/h, at these times under load."""

    def strain_rate(stress: float) -> Floats:
        steady, primary = material.creep, material.primary
        rate = np.full(hours.shape, steady.rate(stress) if steady else 0.0)
        return rate + (primary.rate(stress, primary.strain(stress, hours)) if primary else 0.0)

    return setup.plate_stretch(strain_rate) + np.zeros(hours.shape)
