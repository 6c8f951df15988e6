"""Creep crack growth: the closed loop on synthetic records, and the recalled formulas by derivation."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from crackfront.creep import parameters
from crackfront.creep.growth import measure_growth
from crackfront.creep.partition import Partition, direct_slopes, standard_slopes
from crackfront.creep.reading import read_held_record
from crackfront.creep.reduction import Reduction, Route, Rules, reduce_tests
from crackfront.creep.setup import Setup
from crackfront.creep.validity import Limits
from crackfront.materials.fits import make_fits
from crackfront.materials.laws import Hardening, Material, RambergOsgood
from crackfront.materials.tensile import tensile_from_hardening
from crackfront.records.options import ReadOptions
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import effective_modulus
from crackfront.validation import synthetic_ccg as synthetic
from crackfront.validation.checks.check import Check, Comparison

_PLAIN = (
    Setup(name="C(T)", specimen=CompactTension(50.0, 27.0, 25.0), load=12000.0),
    Setup(name="CCT", specimen=CentreCracked(100.0, 27.0, 10.0), load=60000.0),
)


def reduce_synthetic(
    name: str, partition: Partition, computed_eta: bool = True, rows: int = 2000, seed: int = 0
) -> Reduction:
    """A noisy synthetic record, through a file, by fit D or by finite elements on the real curve."""
    setup, material = synthetic.SETUPS[name], synthetic.material()
    if partition != "fe" and isinstance(material.plastic, Hardening):
        fits = make_fits(tensile_from_hardening(material.plastic, material.modulus))
        material = replace(material, plastic=fits.fits["D"].law)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "record.csv"
        synthetic.write_record(path, synthetic.synthetic_record(name, rows, seed))
        modulus = effective_modulus(material.modulus, material.poisson, synthetic.STATE)
        record = read_held_record(path, ReadOptions(), setup, modulus)
    rules = Rules(synthetic.STATE, synthetic.NORTON.n, "computed" if computed_eta else None, Limits())
    return reduce_tests(
        [measure_growth(setup, record, "secant", None)], Route(partition, name, material), rules
    )


def _closed_loop(name: str, partition: Partition) -> Iterator[Comparison]:
    reduction = reduce_synthetic(name, partition)
    valid, law = reduction.rates[reduction.rates["valid"]], reduction.growth_law
    true = synthetic.Truth(name)("c_star_N_per_mm_h", valid["crack_length_mm"].to_numpy())
    found = valid["c_star_N_per_mm_h"].to_numpy()
    worst = np.abs(found / true - 1).argmax()
    case = f"{name}, {partition} partition, computed eta"
    yield Comparison(
        f"{case}: phi", "the record's own law", synthetic.PHI, law.phi if law else math.nan, 0.03, True
    )
    yield Comparison(f"{case}: worst valid C*", "the domain integral", true[worst], found[worst], 0.05)


def _partitions_agree() -> Iterator[Comparison]:
    """J is the derivative of energy over crack length, so the two partitions are one in theory."""
    material = Material(160000.0, 0.3, RambergOsgood(142.0, 2.25, 4.68))
    for setup in _PLAIN:
        for state in ("plane_strain", "plane_stress"):
            crack = np.array([setup.specimen.crack_length])
            standard, direct = (
                way(setup, material, state, crack) for way in (standard_slopes, direct_slopes)
            )
            for part in ("elastic", "plastic"):
                yield Comparison(
                    f"{setup.name}, {state}: {part} rate from J",
                    "the derivative of displacement",
                    getattr(direct, part)[0],
                    getattr(standard, part)[0],
                    0.02,
                )


def _c_t_is_the_rise_of_j() -> Iterator[Comparison]:
    """A creep zone that acts as a crack extension at 1 mm/h gives Ct = d(K^2/E)/da."""
    for setup in (*_PLAIN, replace(_PLAIN[1], gauge="opening")):
        specimen, load = setup.specimen, setup.load
        ends = specimen.crack_length + np.array([-0.005, 0.005])
        compliance = specimen.crack_compliance if setup.measured.on_load_line else specimen.opening_compliance
        rate = load * np.diff(compliance(2e5, ends))[0] / 0.01
        rise = np.diff(specimen.stress_intensity(load, ends) ** 2 / 2e5)[0] / 0.01
        ours = parameters.c_t(specimen, load, specimen.crack_length, rate, setup.measured)
        yield Comparison(f"{setup.name}, {setup.gauge or 'load_line'}: Ct", "d(K^2/E)/da", rise, ours, 0.02)


def _johnson_in_a_wide_plate() -> Iterator[Comparison]:
    """Round a slit in an endless plate, the potential on the centre line goes as sqrt(y^2 + a^2)."""
    ratio = np.array([math.hypot(4.0, 15.0) / math.hypot(4.0, 10.0)])
    ours = CentreCracked(1e4, 10.0, 5.0).crack_from_potential(ratio, probe_spacing=8.0)[0]
    yield Comparison("Johnson's crack length", "potential flow round a slit", 15.0, ours, 1e-4)


CHECKS = (
    Check("creep crack growth: closed loop, standard partition", partial(_closed_loop, "ct", "standard")),
    Check("creep crack growth: closed loop, fit-free", partial(_closed_loop, "ct", "fe"), needs_fe=True),
    Check("creep crack growth: the two handbook partitions", _partitions_agree),
    Check("creep crack growth: Ct", _c_t_is_the_rise_of_j),
    Check("creep crack growth: potential drop", _johnson_in_a_wide_plate),
)
