"""Small-strain von Mises stress updates with consistent tangents, compiled by numba.

One radial return serves every law. With q the von Mises stress and q_t its elastic trial value,

    q + 3G [e(q) + dp] = q_t,    q <= yield(p + dp), equal when dp > 0.

e is the sum of the laws that are smooth in q, each with its own constants: Ramberg-Osgood's plastic strain
(deformation theory: no history), and Norton's and primary creep over one implicit step. dp is the plastic strain
from a hardening table (Simo and Hughes 1998, ch. 3).

Tensors are Mandel vectors (xx, yy, zz, r xy, r xz, r yz) with r = sqrt 2; in 2D (xx, yy, r xy).
"""

import math
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.compiling import compiled

PLANE_COMPONENTS = (0, 1, 3)
_ROOT_3_2 = math.sqrt(1.5)


class Power(NamedTuple):
    """A strain of `strain` (q/stress)^exponent; by default none. Floats all, or numba compiles again."""

    strain: float = 0.0
    stress: float = 1.0
    exponent: float = 1.0


class StrainHardening(NamedTuple):
    """A gain d on the strain e reached, with d^p (e + d)^(1 - p) = `strain` (q/stress)^exponent.

    That is one implicit step of primary creep, at the rate that holds at its end.
    """

    strain: float
    stress: float
    exponent: float
    p: float


class Constants(NamedTuple):
    bulk: float
    shear: float
    plastic: Power
    creep: Power
    table_stress: Floats
    """Empty for no table."""
    table_strain: Floats
    plane_stress: bool
    primary: StrainHardening | None = None
    """numba compiles apart for None, so that the other laws pay nothing for this one."""


class Smooth(NamedTuple):
    """The constants of e(q). They hold no array, so passing them is cheap without inlining, which compiles slowly."""

    shear: float
    plastic: Power
    creep: Power
    primary: StrainHardening | None


class Update(NamedTuple):
    """Arrays with one row for each quadrature point, filled by `update_stress`."""

    stress: Floats
    """The components that do work: 3 in 2D, 6 in 3D."""
    tangent: Floats
    full_stress: Floats
    flow: Floats
    """The growth of the inelastic strain tensor."""
    table_flow: Floats
    """dp."""
    secant: Floats
    """q/q_t."""
    primary_flow: Floats
    """The growth of the equivalent primary creep strain."""


def empty_update(points: int, components: int) -> Update:
    shapes = ((components,), (components, components), (6,), (6,), (), (), ())
    return Update(*(np.zeros((points, *shape)) for shape in shapes))


@compiled()
def update_stress(
    law: Constants,
    strain: Floats,
    inelastic: Floats,
    hardened: Floats,
    crept: Floats,
    strength: Floats,
    out: Update,
) -> None:
    """Fill `out` for a total `strain`, from the inelastic strain tensor, equivalent plastic strain `hardened`
    and primary creep strain `crept` at the start of the step. `strength` scales each point's flow stress."""
    components = strain.shape[1]
    trial, direction = np.zeros(6), np.zeros(6)
    index = np.arange(6) if components == 6 else np.array(PLANE_COMPONENTS)
    bulk, shear = law.bulk, law.shear
    for point in range(len(strain)):
        for i in range(6):
            trial[i] = -inelastic[point, i]
        for i in range(components):
            trial[index[i]] += strain[point, i]

        # Plane stress: the thickness strain lies between the elastic and the incompressible value, and the
        # stress across the thickness rises with it, so Newton is kept inside that bracket.
        in_plane = trial[0] + trial[1]
        elastic_end = -in_plane * (3 * bulk - 2 * shear) / (3 * bulk + 4 * shear)
        low, high = min(elastic_end, -in_plane), max(elastic_end, -in_plane)
        if law.plane_stress:
            trial[2] = elastic_end
        for _ in range(60):
            volume = trial[0] + trial[1] + trial[2]
            size = 0.0
            for i in range(6):
                direction[i] = trial[i] - volume / 3 if i < 3 else trial[i]
                size += direction[i] ** 2
            size = math.sqrt(size)
            for i in range(6):
                direction[i] = direction[i] / size if size > 0 else 0.0
            trial_mises = 2 * shear * _ROOT_3_2 * size
            mises, slope, table_flow = _return(
                law, trial_mises, hardened[point], crept[point], strength[point]
            )
            secant = mises / trial_mises if size > 0 else slope
            across, along = 2 * shear * secant, 2 * shear * (slope - secant)
            thickness_stiffness = bulk + across * 2 / 3 + along * direction[2] ** 2
            if not law.plane_stress:
                break
            step = -(bulk * volume + across * size * direction[2]) / thickness_stiffness
            if abs(step) <= 4e-15 * (size + abs(volume)):
                break
            low, high = (trial[2], high) if step > 0 else (low, trial[2])
            trial[2] = trial[2] + step if low <= trial[2] + step <= high else (low + high) / 2

        for i in range(6):
            out.full_stress[point, i] = across * size * direction[i] + (bulk * volume if i < 3 else 0.0)
            out.flow[point, i] = (1 - secant) * size * direction[i]
        out.table_flow[point], out.secant[point] = table_flow, secant
        out.primary_flow[point] = _primary_gain(law.primary, mises, crept[point], strength[point])[0]
        lame = bulk - across / 3
        for i in range(components):
            row = index[i]
            out.stress[point, i] = out.full_stress[point, row]
            for j in range(components):
                column = index[j]
                entry = along * direction[row] * direction[column]
                entry += (lame if row < 3 and column < 3 else 0.0) + (across if i == j else 0.0)
                if law.plane_stress:
                    entry -= (
                        (along * direction[row] * direction[2] + (lame if row < 3 else 0.0))
                        * (along * direction[column] * direction[2] + (lame if column < 3 else 0.0))
                        / thickness_stiffness
                    )
                out.tangent[point, i, j] = entry


@compiled(inline="always")
def _return(
    law: Constants, trial: float, hardened: float, crept: float, strength: float
) -> tuple[float, float, float]:
    """The von Mises stress q, dq/dq_t and dp."""
    stiffness, smooth = 3 * law.shear, Smooth(law.shear, law.plastic, law.creep, law.primary)
    mises, slope = _relax(smooth, trial, 1.0, crept, strength)
    stress, strain = law.table_stress, law.table_strain
    if len(stress) == 0 or mises <= strength * stress[0]:
        return mises, slope, 0.0

    # Bisect for the last row that the return passes. Should the point be elastic, dp comes out negative.
    row, beyond = 0, len(stress)
    while beyond - row > 1:
        middle = (row + beyond) // 2
        level = strength * stress[middle]
        needed = level + stiffness * (strain[middle] - hardened) + _drag(smooth, level, crept, strength)[0]
        row, beyond = (middle, beyond) if needed <= trial else (row, middle)
    level = strength * stress[row]
    modulus = 0.0
    if beyond < len(stress):
        modulus = (strength * stress[beyond] - level) / (strain[beyond] - strain[row])
    yielded, yielded_slope = level, 0.0
    if modulus > 1e-9 * stiffness:
        driving = trial - stiffness * (strain[row] - hardened - level / modulus)
        yielded, yielded_slope = _relax(smooth, driving, 1 + stiffness / modulus, crept, strength)
    table_flow = (trial - yielded - _drag(smooth, yielded, crept, strength)[0]) / stiffness
    return (yielded, yielded_slope, table_flow) if table_flow > 0 else (mises, slope, 0.0)


@compiled()
def _drag(law: Smooth, stress: float, crept: float, strength: float) -> tuple[float, float]:
    """3G e(q), and its slope."""
    value = slope = 0.0
    for term in (law.plastic, law.creep):
        if term.strain > 0:
            scale = term.stress * strength
            secant = 3 * law.shear * term.strain / scale * (stress / scale) ** (term.exponent - 1)
            value, slope = value + secant * stress, slope + secant * term.exponent
    gain, gain_slope = _primary_gain(law.primary, stress, crept, strength)
    return value + 3 * law.shear * gain, slope + 3 * law.shear * gain_slope


@compiled()
def _primary_gain(
    term: StrainHardening | None, stress: float, crept: float, strength: float
) -> tuple[float, float]:
    """d and dd/dq. It is convex in q, as the power laws are."""
    if term is None:
        return 0.0, 0.0
    scale = term.stress * strength
    secant = term.strain / scale * (stress / scale) ** (term.exponent - 1)
    if crept <= 0 or term.p == 1:
        return secant * stress, secant * term.exponent
    if secant * stress <= 0:
        return 0.0, 0.0
    # In u = ln(d/e), p u + (1 - p) ln(1 + exp u) is convex, and Newton starts above the root.
    target = math.log(secant * stress) - math.log(crept)
    u = min(target, target / term.p)
    for _ in range(50):
        small = math.exp(-abs(u))
        steepness = term.p + (1 - term.p) * (1.0 if u > 0 else small) / (1 + small)
        step = (term.p * u + (1 - term.p) * (max(u, 0.0) + math.log1p(small)) - target) / steepness
        u -= step
        if abs(step) <= 1e-8:
            break
    gain = crept * math.exp(u)
    return gain, gain / stress * term.exponent / steepness


@compiled()
def _primary_stress(term: StrainHardening | None, gain: float, crept: float, strength: float) -> float:
    """The q that gives the gain d."""
    if term is None:
        return math.inf
    return (
        term.stress
        * strength
        * (gain * (1 + crept / gain) ** (1 - term.p) / term.strain) ** (1 / term.exponent)
    )


@compiled()
def _relax(law: Smooth, driving: float, linear: float, crept: float, strength: float) -> tuple[float, float]:
    """Solve linear q + 3G e(q) = driving for q; also dq/d(driving)."""
    if driving <= 0:
        slope = 1 / (linear + _drag(law, 0.0, crept, strength)[1])
        return driving * slope, slope
    # Each term alone overestimates q, and the left side is convex: from the least, Newton cannot overshoot.
    stress = min(driving / linear, _primary_stress(law.primary, driving / (3 * law.shear), crept, strength))
    for term in (law.plastic, law.creep):
        if term.strain > 0:
            alone = (driving / (3 * law.shear * term.strain)) ** (1 / term.exponent)
            stress = min(stress, term.stress * strength * alone)
    for _ in range(50):
        drag, steepness = _drag(law, stress, crept, strength)
        slope = 1 / (linear + steepness)
        step = (linear * stress + drag - driving) * slope
        stress -= step
        if abs(step) <= 1e-9 * stress:  # convergence is quadratic, so what remains is round-off
            break
    return stress, slope
