"""3D: the slopes of the creep test reduction against CalculiX, and the shipped table against direct solves."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.common.arrays import Floats
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens import epri
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import Specimen
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import (
    CT,
    PLANE_STATES,
    POWER_LAW,
    data_table,
    describe,
    stand_in_steel,
)

_SOURCE = "CalculiX 2.20, on a coarse 3D mesh of its own"


def _by_table(specimen: Specimen, load: float, cracks: Floats) -> tuple[Any, Any]:
    """The opening at the two cracks, and the mean elastic and plastic slopes between them."""
    total = [epri.estimate(specimen.with_crack(crack), POWER_LAW, "3d", load).opening for crack in cracks]
    setup = Setup(name="", specimen=specimen, load=load)
    found = table_slopes(setup, POWER_LAW, "3d", np.linspace(cracks[0], cracks[1], 9))
    return total, (found.elastic.mean(), found.plastic.mean())


def _by_solves(specimen: Specimen, load: float, cracks: Floats) -> tuple[Any, Any]:
    wanted = [(specimen.with_crack(float(crack)), load) for crack in cracks]
    rows = pd.DataFrame(load_each(wanted, POWER_LAW, "3d", Solving()))
    total, plastic = rows["opening_mm"], rows["opening_plastic_mm"]
    return total, np.diff([total - plastic, plastic])[:, 0] / np.ptp(cracks)


def _against_calculix(method: Callable[[Specimen, float, Floats], tuple[Any, Any]]) -> Iterator[Comparison]:
    for (groove, load), rows in data_table("three_d.csv").groupby(["side_groove", "load_N"]):
        specimen, rows = replace(CT, side_groove=groove), rows.iloc[[0, -1]]
        cracks, name = rows["crack_length_mm"].to_numpy(float), describe(specimen, "3d")
        elastic, plastic = rows[["opening_elastic_mm", "opening_plastic_mm"]].to_numpy().T
        total, slopes = method(specimen, load, cracks)
        for crack, theirs, ours in zip(cracks, elastic + plastic, total, strict=True):
            yield Comparison(f"{name}, opening at {crack:g} mm", _SOURCE, theirs, ours, 0.03)
        for part, theirs, ours in zip(("elastic", "plastic"), (elastic, plastic), slopes, strict=True):
            slope = np.diff(theirs)[0] / np.ptp(cracks)
            yield Comparison(f"{name}, {part} slope", _SOURCE, slope, ours, 0.05)


def _plate_by_table() -> Iterator[Comparison]:
    """Between the table's thicknesses and crack lengths. The tolerance is that of the formula for a real curve."""
    steel = stand_in_steel()
    for row in data_table("calculix/cct_3d.csv").itertuples():
        specimen = CentreCracked(row.width_mm, row.crack_length_mm, row.thickness_mm, row.side_groove)
        setup = Setup(name="", specimen=specimen, load=row.load_N, gauge="opening")
        elastic = epri.elastic_parts(specimen, steel, "3d", row.load_N, table=setup.h_table("3d"))
        plastic, name = yielded(setup, steel, "3d", row.crack_length_mm), describe(specimen, "3d")
        for part, theirs, ours in (
            ("J", row.J_N_per_mm, elastic.j + plastic.j),
            ("opening", row.opening_mm, elastic.opening + plastic.measured),
        ):
            yield Comparison(f"{name}, {part} at {row.load_N:g} N", "CalculiX 2.20", theirs, ours, 0.05)


def _off_grid() -> Iterator[Comparison]:
    from crackfront.validation.accuracy.solid_table import table_errors

    row = table_errors([(CompactTension(1.0, 0.555, 0.41, 0.16), 2.8)]).iloc[0]
    for name, tolerance in (("J", 0.03), ("opening", 0.03), ("slope", 0.05)):
        case = f"a/W 0.555, B/W 0.41, 16% grooves, n 2.8: {name}, table over solve"
        yield Comparison(case, "a direct 3D solve", 1.0, 1 + row[name] / 100, tolerance)


def _limits() -> Iterator[Comparison]:
    """The model behind the table, well beyond the table's thinnest and thickest."""
    from crackfront.analyses.fully_plastic import influence_functions

    law = RambergOsgood(1.0, 1.0, 3.0)
    for state, thickness, layers in zip(PLANE_STATES, (30.0, 0.01), (3, 1), strict=True):
        specimen = CompactTension(1.0, 0.6, thickness)
        h1, _, h3 = next(influence_functions(specimen, "3d", [law.n], replace(FOR_SLOPES, layers=layers)))
        scales = epri.plastic_scales(specimen, law, 1.0, "3d", 1.0)
        plane = epri.plastic_parts(specimen, law, 1.0, state, 1.0)
        source = f"the {state.replace('_', ' ')} table"
        yield Comparison(f"B/W {thickness:g}, n 3, J", source, plane.j, h1 * scales[0], 0.03)
        yield Comparison(f"B/W {thickness:g}, n 3, opening", source, plane.opening, h3 * scales[1], 0.03)


CHECKS = (
    Check("slopes by 3D solves", partial(_against_calculix, _by_solves), Kind.ANOTHER_CODE, needs_fe=True),
    Check("slopes by the 3D table", partial(_against_calculix, _by_table), Kind.ANOTHER_CODE),
    Check("a CCT by the 3D table", _plate_by_table, Kind.ANOTHER_CODE),
    Check("interpolation of the 3D table", _off_grid, Kind.CONSISTENCY, needs_fe=True),
    Check("thin and thick limits", _limits, Kind.CONSISTENCY, needs_fe=True),
)
