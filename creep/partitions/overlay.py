"""A replay's displacement laid over the record: a check of the creep constants, which the reduction never needs."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.creep.mouth import USUAL_EXPONENT, at_gauge, on_knives
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.creep_strain import creep_strain
from crackfront.materials.constitutive.laws import Material
from crackfront.postprocess.results import Fields, Replay
from crackfront.specimens.specimen import State

_FAR = 1.5  # a factor; creep rates scatter about that much within one cast


@dataclass(frozen=True, eq=False)
class Overlay:
    """`table` is at the record's gauge and on its clock. `cell` is in mm.

    `creep_ratio` is the creep that the record shows by the last row over the model's, and NaN without a creep law.
    """

    table: pd.DataFrame
    fields: Fields
    cell: float
    creep_ratio: float

    @property
    def statement(self) -> str:
        if np.isnan(self.creep_ratio):
            return "The replay holds no creep, so it says nothing of creep constants."
        return f"The record shows {self.creep_ratio:.3g} times the creep displacement that the creep constants give."

    @property
    def findings(self) -> list[Finding]:
        if np.isnan(self.creep_ratio) or 1 / _FAR <= self.creep_ratio <= _FAR:
            return []
        return [
            warning(
                "creep-constants-disagree",
                f"{self.statement} Check them, and the state: a plane model can be off by as much. They set how far "
                "the tip relaxes, and so the plastic rate of the early rows.",
            )
        ]


def lay_over(test: Growth, material: Material, state: State, replay: Replay, cell: float) -> Overlay:
    """The record is shifted to meet the model at its first row under load, since a gauge has no true zero."""
    record, table = test.record, at_recorded_gauge(test.setup, material, state, replay.table)
    time = replay.table["time_h"] + record.hold_start
    table.insert(0, "crack_length_mm", replay.table["crack_length_mm"])
    table.insert(0, "time_h", time)

    def gain(part: str) -> Floats:
        return table[part].to_numpy() - np.interp(record.time[0], time, table[part])

    measured = np.interp(time, record.time, record.displacement, left=np.nan) - record.displacement[0]
    table["measured_mm"] = table["displacement_mm"] - gain("displacement_mm") + measured
    crept = gain("creep_mm")[-1]
    shown = crept + measured[-1] - gain("displacement_mm")[-1]
    return Overlay(table, replay.fields, cell, shown / crept if material.creeps and crept > 0 else np.nan)


def at_recorded_gauge(setup: Setup, material: Material, state: State, rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of a replay as that gauge would show them."""
    specimen, parts = setup.specimen, {}
    creep = material.creep or material.primary
    for part in ("elastic", "plastic", "creep"):
        value = rows[f"{setup.measured.measure} {part}"]
        if setup.recorded.arm:
            value = at_gauge(setup, value, rows[f"{setup.recorded.measure} {part}"])
        elif setup.is_converted:
            exponent = {"elastic": 1.0, "creep": creep.n if creep else 1.0}.get(part, USUAL_EXPONENT)
            value = value * on_knives(
                setup, state, rows["crack_length_mm"].to_numpy() / specimen.span, exponent
            )
        parts[f"{part}_mm"] = value
    if not material.creeps:
        parts["creep_mm"] = 0.0 * rows["time_h"]  # not its round-off
    elif setup.measured.spans_plate:
        # The model's gauge spans the whole plate, and the record's only its gauge length.
        strain = partial(creep_strain, material, hours=rows["time_h"].to_numpy())
        modelled = specimen.uncracked_stretch(strain, state, setup.load)
        parts["creep_mm"] = parts["creep_mm"] - modelled + setup.plate_stretch(strain)
    return pd.DataFrame({"displacement_mm": sum(parts.values()), **parts})
