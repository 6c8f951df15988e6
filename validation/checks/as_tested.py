"""The specimen as it was tested: the strength factor of a loading curve, and a curved front, against CalculiX."""

from collections.abc import Iterator
from dataclasses import replace

from crackfront.analyses.store import stored_results
from crackfront.creep.as_tested.measured import read_measured
from crackfront.creep.setup import Setup
from crackfront.meshing.density import FOR_SLOPES
from crackfront.meshing.front import shape_of
from crackfront.records.options import ReadOptions
from crackfront.records.sources import as_source
from crackfront.solvers.settings import Settings
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import CT, POWER_LAW, data_table, solve_one, stand_in_steel

_SOURCE = "CalculiX 2.20, on a coarse 3D mesh of its own"


def _strength() -> Iterator[Comparison]:
    curve, settings = data_table("loading_curve.csv"), Settings("3d", "incremental", density=FOR_SLOPES)
    setup = Setup(name="", specimen=replace(CT, side_groove=0.2), load=1.0)
    for scale in (0.9, 1.0, 1.1):
        material = stand_in_steel().stronger(scale)
        for gain, tolerance in ((1.0, 0.02), (0.95, 0.03), (1.05, 0.03)):
            record = as_source({"load [N]": curve["load_N"], "opening [mm]": gain * curve["opening_mm"]})
            measured = read_measured(record, ReadOptions(), setup, material, None)
            (solved,) = stored_results([measured.task(material, settings)])
            fit = measured.check("", material, settings, solved).fit
            case = f"grooved C(T), tensile curve times {scale:g}, gain {gain:g}"
            yield Comparison(f"{case}: strength factor", _SOURCE, 1 / scale, fit.strength.value, tolerance)
            if scale == 1:
                yield Comparison(f"{case}: compliance ratio", _SOURCE, gain, fit.compliance.value, 0.01)


def _curved_front() -> Iterator[Comparison]:
    table, specimen = data_table("curved_front.csv"), CT.with_crack(27.0)
    shapes = [shape_of([*map(float, each.split())], 27.0, specimen.span) for each in table["readings_mm"]]
    rows = [solve_one(specimen, POWER_LAW, "3d", 15000.0, density="coarse", front=each) for each in shapes]
    for row in rows:
        row["elastic_J_N_per_mm"] = row["J_elastic_N_per_mm"]
        row["elastic_opening_mm"] = row["opening_mm"] - row["opening_plastic_mm"]
    names = {"J_N_per_mm": "J", "opening_mm": "opening"}
    names |= {f"elastic_{column}": f"elastic {name}" for column, name in names.items()}
    for number, shape in enumerate(shapes[1:], start=1):
        lead = (shape[0] - shape[-1]) * specimen.span / specimen.thickness
        for column, name in names.items():
            theirs, ours = table[column][number] / table[column][0], rows[number][column] / rows[0][column]
            case = f"C(T), centre {lead:.2f} B ahead of the surface: {name}, curved over straight"
            yield Comparison(case, _SOURCE, theirs, ours, 0.015)


CHECKS = (
    Check("strength factor of a loading curve", _strength, Kind.ANOTHER_CODE, needs_fe=True),
    Check("curved crack front", _curved_front, Kind.ANOTHER_CODE, needs_fe=True),
)
