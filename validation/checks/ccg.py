"""Creep crack growth: the closed loop on synthetic records, and the recalled formulas by derivation."""

import math
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from crackfront.common.errors import AnalysisError
from crackfront.creep.partitions.direct import Direct, direct_slopes
from crackfront.creep.partitions.partition import Partition, PartitionName
from crackfront.creep.partitions.solved import Solved
from crackfront.creep.partitions.standard import Standard, standard_slopes
from crackfront.creep.record.growth import measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.rates import Reduction, Rules, reduce_tests
from crackfront.creep.reduction.route import Route
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.materials.tensile.curve import tensile_from_hardening
from crackfront.materials.tensile.fits import make_fits
from crackfront.records.options import ReadOptions
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import effective_modulus
from crackfront.validation.check import Check, Comparison, Kind, Known
from crackfront.validation.synthetic import ccg as synthetic

_PARTITIONS: dict[str, Partition] = {"standard": Standard(), "direct": Direct(), "fe": Solved()}
_PLAIN = (
    Setup(name="C(T)", specimen=CompactTension(50.0, 27.0, 25.0), load=12000.0),
    Setup(name="CCT", specimen=CentreCracked(100.0, 27.0, 10.0), load=60000.0),
)


def reduce_synthetic(
    name: str, partition: PartitionName, computed_eta: bool = True, rows: int = 2000, seed: int = 0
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
    route = Route(
        _PARTITIONS[partition], name, material, synthetic.STATE, "computed" if computed_eta else None
    )
    return reduce_tests(
        [measure_growth(setup, record, "secant", None)], route, Rules(synthetic.NORTON.n, Limits())
    )


def _closed_loop(name: str, partition: PartitionName, known: Known | None = None) -> Iterator[Comparison]:
    """Computed eta cancels the test formula for C*, so without a `known` difference this tries the rest."""
    reduction = reduce_synthetic(name, partition, computed_eta=known is None)
    valid, law = reduction.rates[reduction.rates["valid"]], reduction.growth_law
    case = f"{name}, {partition} partition, {'recalled' if known else 'computed'} eta"
    if law is None:
        raise AnalysisError(f"{case}: too few rows are valid for a growth law")
    true = synthetic.Truth(name)("c_star_N_per_mm_h", valid["crack_length_mm"].to_numpy())
    found = valid["c_star_N_per_mm_h"].to_numpy()
    worst = np.abs(found / true - 1).argmax()
    if known is None:
        yield Comparison(f"{case}: phi", "the record's own law", synthetic.PHI, law.phi, 0.03, True)
    yield Comparison(
        f"{case}: worst valid C*",
        "the domain integral",
        true[worst],
        found[worst],
        0.02 if known else 0.05,
        known=known,
    )


def _with_recalled_eta() -> Iterator[Comparison]:
    reason = "The default eta assumes that only the ligament creeps"
    yield from _closed_loop("ct", "standard", Known(-6.4, reason))
    yield from _closed_loop("cct_load_line", "standard", Known(-13.1, reason))
    yield from _closed_loop("cct_opening", "direct", Known(24.0, reason))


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


def _johnson_with_remote_probes() -> Iterator[Comparison]:
    """Far from it, a slit adds the resistance of (2w/pi) ln sec(pi a/2w) of strip on each side."""
    span, distance = 50.0, 400.0
    before, after = (
        distance - 2 * span / math.pi * math.log(math.cos(math.pi * crack / (2 * span))) for crack in (20, 35)
    )
    for specimen in (CompactTension(span, 20.0, 5.0), CentreCracked(2 * span, 20.0, 5.0)):
        ours = specimen.crack_from_potential(np.array([after / before]), 2 * distance)[0]
        case = f"{specimen.label}, remote probes: Johnson's crack length"
        yield Comparison(case, "the resistance of a constricted strip", 35.0, ours, 1e-6)


def _deep_cracks() -> Iterator[Comparison]:
    """C* = P (d rate/da)/((m + 1) tips B_N) for any Norton solid. If only the ligament b creeps, dimensions fix the
    rate: it goes as b^(1 - m) in tension, and as b^(-2m) in bending. Its logarithmic slope is then exact."""
    load, rate, source = 9000.0, 0.003, "the release of power, by dimensional analysis"
    for m in (3.0, 9.0):
        for specimen, fronts, ligament, power in (
            (CentreCracked(100.0, 45.0, 10.0, side_groove=0.2), 2 * 8.0, 5.0, m - 1),
            (CompactTension(50.0, 49.99, 25.0, side_groove=0.2), 20.0, 0.01, 2 * m),
        ):
            released = load * rate * power / ligament / ((m + 1) * fronts)
            ours = parameters.c_star(specimen, load, specimen.crack_length, rate, m)
            yield Comparison(f"grooved {specimen.label}, m {m:g}: C*", source, released, ours, 1e-4)


CHECKS = (
    Check(
        "creep crack growth: closed loop, standard partition",
        partial(_closed_loop, "ct", "standard"),
        Kind.CONSISTENCY,
    ),
    Check(
        "creep crack growth: closed loop, fit-free",
        partial(_closed_loop, "ct", "fe"),
        Kind.CONSISTENCY,
        needs_fe=True,
    ),
    Check("creep crack growth: closed loop, default eta", _with_recalled_eta, Kind.CONSISTENCY),
    Check("creep crack growth: the two handbook partitions", _partitions_agree, Kind.CONSISTENCY),
    Check("creep crack growth: C* of deep cracks", _deep_cracks, Kind.CLOSED_FORM),
    Check("creep crack growth: Ct", _c_t_is_the_rise_of_j, Kind.CONSISTENCY),
    Check("creep crack growth: potential drop", _johnson_in_a_wide_plate, Kind.CLOSED_FORM),
    Check("creep crack growth: potential drop in a strip", _johnson_with_remote_probes, Kind.CLOSED_FORM),
)
