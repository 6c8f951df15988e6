"""The plastic J and displacement of a specimen that is loaded afresh: the fully plastic term, and contained yielding.

A plastic zone of exponent n spreads through a specimen much as a creep zone of that exponent does, so the table of
transients gives it. It is read at the time when the creep strain of each stress equals its plastic strain:

    contained displacement = 3/4 extra creep displacement at theta = (n + 1) J_p/J_elastic
    contained J = d/da of the integral of the contained load-line displacement over the load, per length of front

A solid's zone lies between those of the two plane states *at the same load*. Its own J_p would not do for theta:
grooves lower that by constraining the whole ligament, which a zone at the tip does not feel.

A real curve enters twice. The fully plastic term takes its power law at the reference stress. The zone is at a
higher stress, and takes a law through the point where the plastic strain is 1 + J_p/J_elastic times the elastic one.
`validation/accuracy/yielding.py` sets all this against finite elements.
"""

import math
from typing import NamedTuple, TypeGuard

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_ratio
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.materials.tensile.plateau import find_plateau
from crackfront.specimens import epri
from crackfront.specimens.reference_stress import local_power_law
from crackfront.specimens.specimen import State
from crackfront.specimens.transients import EXPONENTS, plane_shares, relaxation_of

# Fitted to plane specimens of n = 5 and 10. It is under 1, as creep keeps the strain of its earlier, higher stresses.
_SIZE = 0.75
_STEP = 1e-4  # of the span
_STRAINS = np.linspace(-1, 1, 9) * math.log(10)  # for a curve's exponent: a decade either side of a point
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_LOADS = np.append((_POINTS + 1) / 2, 1.0)[:, None]  # shares of the load: Gauss's points, and the whole


class Yielded(NamedTuple):
    """J in N/mm, displacements in mm, and the plastic exponent at the reference stress."""

    j: float
    measured: float
    at_gauge: float
    contained: float
    """The part of `measured` that is due to the zone at the tip."""
    exponent: float


def yielded(setup: Setup, material: Material, state: State, crack: float) -> Yielded:
    """NaN outside the h table, and so near collapse that the tensile curve runs out."""
    if material.plastic is None:
        return Yielded(0.0, 0.0, 0.0, 0.0, math.inf)
    specimen, table = setup.specimen.with_crack(crack), setup.computed_h_table(state)
    if (law := local_power_law(specimen, material, state, setup.load, table)) is None:
        return Yielded(*[math.nan] * 5)
    general = epri.plastic_parts(specimen, law, material.modulus, state, setup.load, table=table)
    ends = table.ratios[[0, -1]] * specimen.span
    cracks = np.clip(crack + _STEP * specimen.span * np.array([-1.0, 0.0, 1.0]), *ends)
    elastic = elastic_parts(setup, material, state, cracks)
    zone_law = _zone_law(material, law, 1 + general.j / elastic.j[1])
    on_load_line, at_measure = _zone(setup, material, state, zone_law, cracks)

    # The elastic J is the same derivative of half the load times the displacement, so the front and the load cancel.
    work = _WEIGHTS @ (_LOADS * on_load_line)[:-1] * elastic.crack_displacement
    contained_j = elastic.j[1] * _change(work) / _change(elastic.crack_displacement)
    moved = measured(setup, elastic)
    contained, flowed = at_measure[-1, 1] * moved[1], measured(setup, general)
    # The zone turns the arms as a longer crack would.
    zone_ratio = _change(moved * gauge_ratio(setup, state, cracks, 1.0)) / _change(moved)
    at_gauge = flowed * gauge_ratio(setup, state, cracks[1:2], law.n)[0] + contained * zone_ratio
    return Yielded(*map(float, (general.j + contained_j, flowed + contained, at_gauge, contained, law.n)))


def has_plateau(curve: Hardening | RambergOsgood | None) -> TypeGuard[Hardening]:
    """No power law follows a yield plateau, so the formula is rough once the ligament reaches one."""
    return isinstance(curve, Hardening) and find_plateau(curve.plastic_strain, curve.stress) is not None


def _zone_law(material: Material, ligament: RambergOsgood, ratio: float) -> RambergOsgood:
    """The power law through the point of the curve where the plastic strain is `ratio` times the elastic one.

    The zone reaches from there out to the ligament, so its exponent is the geometric mean of theirs. Neither is
    taken beyond the table of transients, which ends near perfect plasticity.
    """
    curve, steepest = material.plastic, EXPONENTS[-1]
    if isinstance(curve, Hardening):
        ratios = np.maximum.accumulate(curve.plastic_strain * material.modulus / curve.stress)
        stresses = np.interp(ratio * np.exp(_STRAINS), ratios, curve.stress)
        hardening = float(_STRAINS @ np.log(stresses) / (_STRAINS @ _STRAINS))
        own = 1 + 1 / max(hardening, 1 / (steepest - 1))
        return RambergOsgood(np.median(stresses), ratio, math.sqrt(own * min(ligament.n, steepest)))
    if ligament.n <= steepest:
        return ligament
    return RambergOsgood(
        ligament.sigma_0 * (ratio / ligament.alpha) ** (1 / (ligament.n - 1)), ratio, steepest
    )


def _zone(setup: Setup, material: Material, state: State, law: RambergOsgood, cracks: Floats) -> Floats:
    """Contained over elastic displacement, on the load line and as measured, by share of the load and crack."""
    specimen, found = setup.specimen, np.full((2, len(_LOADS), len(cracks)), _SIZE)
    for plane, share in plane_shares(specimen, state, cracks).items():
        plastic_j = epri.plastic_parts(specimen, law, material.modulus, plane, setup.load, cracks).j
        theta = (law.n + 1) * plastic_j / elastic_parts(setup, material, plane, cracks).j
        relaxation = relaxation_of(specimen, plane, cracks, law.n)
        for row, on_load_line in enumerate((True, setup.measured.on_load_line)):
            found[row] *= relaxation.extra_displacement(theta * _LOADS ** (law.n - 1), on_load_line) ** share
    return found


def _change(values: Floats) -> float:
    return float(values[-1] - values[0])
