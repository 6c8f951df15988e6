"""The growing crack against the records of another code, whose crack also grows through its own wake."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.creep.partitions.growing import Growing, Resolution
from crackfront.creep.record.growth import Growth, measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction.rates import Reduction, Rules, reduce_tests
from crackfront.creep.reduction.route import Route
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import FOR_SLOPES, Density
from crackfront.records.options import ReadOptions
from crackfront.records.sources import as_source
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import State, effective_modulus
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import CT, data_table, stand_in_steel

RUNS = ("plastic", "creep", "both", "both_slow")
_SOURCE, _SOLID_SOURCE = "growing.csv", "growing_3d.csv"
_CELL = 0.25  # mm, as in that code
_EARLY = 0.5  # mm of growth, within which the plastic rate is small and hangs on the cells


def reference(run: str) -> pd.DataFrame:
    """The run without creep has no clock, and is given that of the others."""
    rows = data_table(_SOURCE).query("run == @run").reset_index(drop=True)
    return rows.assign(time_h=100 * (rows["crack_length_mm"] - 25)) if run == "plastic" else rows


def material(run: str) -> Material:
    creep = None if run == "plastic" else Norton(1.4e-16 if run == "both_slow" else 7e-16, 5)
    steel = stand_in_steel()
    return replace(steel, creep=creep, plastic=None if run == "creep" else steel.plastic)


def lab_record(run: str) -> pd.DataFrame:
    """What a lab would have of the run: the total opening, and no parts."""
    columns = {
        "time_h": "time [h]",
        "opening_mm": "displacement [mm]",
        "crack_length_mm": "crack length [mm]",
    }
    return reference(run)[list(columns)].rename(columns=columns)


def recorded(run: str) -> Growth:
    setup = Setup(name=run, specimen=CT, load=18_000.0, gauge="load_line", hold_start=0.0)
    source = as_source(lab_record(run))
    record = read_held_record(source, ReadOptions(), setup, effective_modulus(160_000, 0.3, "plane_strain"))
    return measure_growth(setup, record, "secant", None)


def reduced(run: str, resolution: Resolution | None = None, state: State = "plane_strain") -> Reduction:
    route = Route(Growing(resolution=resolution or Resolution()), run, material(run), state)
    return reduce_tests([recorded(run)], route, Rules(5, Limits()))


def _closed_loop(run: str) -> Iterator[Comparison]:
    """The reduction is given the total opening alone."""
    theirs, reduction = reference(run), reduced(run, Resolution(_CELL, 4, plain=True))
    ours = reduction.overlays[run].table.drop_duplicates("crack_length_mm", keep="last")
    grown = theirs.drop_duplicates("crack_length_mm", keep="last")
    for part in ("elastic", "plastic", "creep"):
        if grown[f"{part}_mm"].any():
            yield _worst(f"{run}: {part} part", grown[f"{part}_mm"], ours[f"{part}_mm"], 0.02)
    late = (reduction.rates["crack_extension_mm"] > _EARLY).to_numpy()
    for part, rows, where in (("plastic", late, f" beyond {_EARLY:g} mm"), ("creep", slice(None), "")):
        if grown[f"{part}_mm"].any():
            rates = (theirs[f"{part}_mm"].diff() / theirs["time_h"].diff())[1:].to_numpy()
            found = reduction.rates[f"{part}_rate_mm_per_h"].to_numpy()
            yield _worst(
                f"{run}: {part} rate{where}", rates[rows], found[rows], 0.05 if part == "plastic" else 0.02
            )


def solid_slopes(density: Density, cuts: int = 1) -> Iterator[tuple[str, Floats, Floats]]:
    """For each part of the opening, CalculiX's slopes and ours. Our cells are its own, even and with no lead, or
    those in so many `cuts`, with the lead."""
    from crackfront.analyses.growing_crack import grow_crack

    theirs = data_table(_SOLID_SOURCE)
    lengths, first = theirs["crack_length_mm"].to_numpy(), theirs.iloc[0]
    cells = cuts * (len(lengths) - 1)
    history = CrackHistory(
        np.linspace(lengths[0], lengths[-1], cells + 1).tolist(),
        np.linspace(0, 1, 2 * cells + 1).tolist(),
        Resolution(plain=cuts == 1).lead,
    )
    specimen, settings = (
        replace(CT, side_groove=first["side_groove"]),
        Settings("3d", "incremental", density=density),
    )
    ours = grow_crack(specimen, stand_in_steel(), settings, float(first["load_N"]), history).table[::cuts]
    for part in ("elastic", "plastic"):
        yield (
            part,
            np.diff(theirs[f"{part}_mm"]) / np.diff(lengths),
            np.diff(ours[f"opening {part}"]) / np.diff(lengths),
        )


def _solid() -> Iterator[Comparison]:
    for part, theirs, ours in solid_slopes(replace(FOR_SLOPES, layers=4)):
        yield _worst(
            f"3D, grooved: {part} slope", theirs, ours, 0.05 if part == "plastic" else 0.02, _SOLID_SOURCE
        )


def _worst(case: str, theirs: object, ours: object, tolerance: float, source: str = _SOURCE) -> Comparison:
    expected, found = np.asarray(theirs), np.asarray(ours)
    row = np.nan_to_num(np.abs(found / expected - 1), nan=np.inf).argmax()
    return Comparison(f"{case}, worst row", source, expected[row], found[row], tolerance)


CHECKS = [Check(f"replay of {run}", partial(_closed_loop, run), Kind.ANOTHER_CODE, True) for run in RUNS]
CHECKS.append(Check("replay in 3D", _solid, Kind.ANOTHER_CODE, True))
