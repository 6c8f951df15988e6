"""One rate of each specimen, from a record to C* and the transition time, against arithmetic written out.

The formulas are the same ones, so these find a slip in the code and no error of the method. In both records the
crack grows at 0.02 mm/h and the load line opens at 0.004 mm/h. E is 150 GPa, nu 0.3, sigma_0 150 MPa, alpha 2,
the plastic exponent 4 and the creep exponent 8, so that alpha sigma_0 eps0 is 0.3 MPa.
"""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from crackfront.creep.partitions.standard import Standard
from crackfront.creep.record.growth import measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction.growth_law import nsw_rate
from crackfront.creep.reduction.rates import Rules, reduce_tests
from crackfront.creep.reduction.route import Route
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.records.options import ReadOptions
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.check import Check, Comparison, Kind

_SOURCE = "arithmetic written out"
_MATERIAL = Material(150_000.0, 0.3, RambergOsgood(150.0, 2.0, 4.0))
_TOLERANCE = 2e-5  # the workings keep six digits

# At a = 30 mm, with f = 13.6541, f'/f = 3.92025, K^2/E' = 2.89547 N/mm, P0 = 10747.1 N and eta = 2.2088.
_COMPACT = {
    "k_MPa_sqrt_m": ("8000 x 13.6541/sqrt(25 x 20 x 50 x 1000)", 21.8466),
    "elastic_rate_mm_per_h": ("0.02 x 20/8000 x 2 x 2.89547", 2.89547e-4),
    "j_plastic_N_per_mm": ("0.3 x 20 x 1.1 x (8000/10747.1)^5", 1.50846),
    "plastic_rate_mm_per_h": ("0.02 x 20/8000 x 5 x 1.50846", 3.77115e-4),
    "creep_rate_mm_per_h": ("0.004 less those two", 3.33334e-3),
    "c_star_N_per_mm_h": ("8000 x 0.00333334/(20 x 20) x 8/9 x 2.2088", 0.130892),
    "transition_time_h": ("2.89547/(9 x 0.130892)", 2.45790),
    "c_t_N_per_mm_h": ("8000 x 0.00333334/(sqrt(25 x 20) x 50) x 3.92025", 0.0935035),
}
# At a = 20 mm, with f'/f = 1.5 + pi/4 tan 30 = 1.95345, K^2/E = 1.93472 N/mm and P0 = 108,000 N.
_PLATE = {
    "k_MPa_sqrt_m": ("72000/(120 sqrt(90)) x sqrt(0.02 pi/cos 30)", 17.0355),
    "elastic_rate_mm_per_h": ("0.02 x 2 x 9/72000 x 2 x 1.93472", 1.93472e-5),
    "j_plastic_N_per_mm": ("0.3 x 40/3 x 2.5 x (2/3)^5", 1.31687),
    "plastic_rate_mm_per_h": ("0.02 x 2 x 9/72000 x 5 x 1.31687", 3.29218e-5),
    "creep_rate_mm_per_h": ("0.004 less those two", 3.94773e-3),
    "c_star_N_per_mm_h": ("72000 x 0.00394773/(2 x 9 x 40) x 7/9", 0.307046),
    "transition_time_h": ("1.93472/(9 x 0.307046)", 0.700120),
    "c_t_N_per_mm_h": ("72000 x 0.00394773/(2 sqrt(90) x 60) x 1.95345", 0.487732),
}


def _middle_rate(
    specimen: Specimen, state: State, load: float, h1: float, worked: Mapping[str, tuple[str, float]]
) -> Iterator[Comparison]:
    """The second of three secants, where the crack has grown by 1 mm."""
    table = HFunctions({"a_over_W": [0.2, 0.8], "n": [4, 4], "h1": [h1, h1]}, "a constant h1")
    setup = Setup(name="", specimen=specimen, load=load, own_h_table=table)
    rows = [f"{t},{0.004 * t:.6f},{specimen.crack_length + 0.02 * t:.6f}" for t in (0, 40, 60, 100)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        path.write_text(
            "\n".join(["time [h],displacement [mm],crack length [mm]", *rows, ""]), encoding="utf-8"
        )
        record = read_held_record(path, ReadOptions(), setup, _MATERIAL.modulus, state)
    growth, rules = measure_growth(setup, record, "secant", None), Rules(8.0, Limits())
    found = reduce_tests([growth], Route(Standard(), "", _MATERIAL, state), rules).rates.iloc[1]
    for column, (working, value) in worked.items():
        yield Comparison(f"{specimen.label}, {column}: {working}", _SOURCE, value, found[column], _TOLERANCE)


def _rates() -> Iterator[Comparison]:
    yield from _middle_rate(CompactTension(50.0, 29.0, 25.0, 0.2), "plane_strain", 8000.0, 1.1, _COMPACT)
    yield from _middle_rate(CentreCracked(120.0, 19.0, 10.0, 0.1), "plane_stress", 72000.0, 2.5, _PLATE)


def _formulas() -> Iterator[Comparison]:
    # With probes 20 mm apart on a span of 50 mm, cosh(pi/10) = 1.049755. Over cos 45 and cos 54 degrees, for cracks
    # of 25 and 30 mm, its acosh is 0.948500 and 1.183470.
    for specimen in (CompactTension(50.0, 25.0, 25.0), CentreCracked(100.0, 25.0, 10.0)):
        ours = specimen.crack_from_potential(np.array([1.183470 / 0.948500]), 20.0)[0]
        yield Comparison(
            f"{specimen.label}, Johnson: V/V0 = 1.183470/0.948500", _SOURCE, 30, ours, _TOLERANCE
        )
    for plane_strain, working, value in (
        (False, "3 x 0.1^0.85/0.2", 2.11881),
        (True, "30 times that", 63.5642),
    ):
        ours = nsw_rate(100.0, 0.2, plane_strain)
        yield Comparison(f"NSW rate at 100 N/(mm h): {working}", _SOURCE, value, ours, _TOLERANCE)


CHECKS = (
    Check("creep crack growth: one rate", _rates, Kind.CONSISTENCY),
    Check("creep crack growth: Johnson and NSW", _formulas, Kind.CONSISTENCY),
)
