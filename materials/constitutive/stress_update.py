"""Small-strain von Mises stress updates with consistent tangents. The loops are in stress_update.c.

One radial return serves every law. With q the von Mises stress and q_t its elastic trial value,

    q + 3G [e(q) + dp] = q_t,    q <= yield(p + dp), equal when dp > 0.

e is the sum of the laws that are smooth in q, each with its own constants: Ramberg-Osgood's plastic strain
(deformation theory: no history), and Norton's and primary creep over one implicit step. dp is the plastic strain
from a hardening table (Simo and Hughes 1998, ch. 3).

Tensors are Mandel vectors (xx, yy, zz, r xy, r xz, r yz) with r = sqrt 2; in 2D (xx, yy, r xy).
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.machine.compiling import kernels
from crackfront.common.machine.threads import in_shares

PLANE_COMPONENTS = (0, 1, 3)
_SOURCE = Path(__file__).with_suffix(".c")
_POINTS_FOR_A_THREAD = 3000


class Power(NamedTuple):
    """A strain of `strain` (q/stress)^exponent; by default none."""

    strain: float = 0.0
    stress: float = 1.0
    exponent: float = 1.0


class StrainHardening(NamedTuple):
    """A gain d on the strain e reached, with d^p (e + d)^(1 - p) = `strain` (q/stress)^exponent.

    That is one implicit step of primary creep, at the rate that holds at its end.
    """

    strain: float = 0.0
    stress: float = 1.0
    exponent: float = 1.0
    p: float = 1.0


class Constants(NamedTuple):
    bulk: float
    shear: float
    components: int
    """Those that do work: 3 in 2D, 6 in 3D."""
    plane_stress: bool
    plastic: Power = Power()
    creep: Power = Power()
    primary: StrainHardening = StrainHardening()
    rows: int = 0
    """Of the hardening table."""
    table_stress: Floats = np.zeros(0)
    table_strain: Floats = np.zeros(0)
    region: int = 0
    """They serve the points of this region."""


class History(NamedTuple):
    """At the start of the step, with one row for each quadrature point."""

    inelastic: Floats
    hardened: Floats
    """The equivalent plastic strain."""
    crept: Floats
    """The equivalent primary creep strain."""
    strength: Floats
    """A factor on the flow stress."""


class Update(NamedTuple):
    """Arrays with one row for each quadrature point, filled by `update_stress`."""

    stress: Floats
    """The components that do work."""
    full_stress: Floats
    flow: Floats
    """The growth of the inelastic strain tensor."""
    table_flow: Floats
    """dp."""
    secant: Floats
    """q/q_t."""
    slope: Floats
    """dq/dq_t."""
    primary_flow: Floats
    """The growth of the equivalent primary creep strain."""


def empty_update(points: int, components: int) -> Update:
    return Update(*(np.zeros((points, *shape)) for shape in ((components,), (6,), (6,), *[()] * 4)))


def update_stress(
    laws: Sequence[Constants],
    regions: Indices,
    strain: Floats,
    history: History,
    out: Update,
    threads: int = 1,
) -> None:
    """Fill `out` for a total `strain`. It forms no tangent, which a line search does not need."""
    strain = _sized(strain, out.stress.shape)
    shapes = (out.flow.shape, *[out.secant.shape] * 3)
    history = History(*map(_sized, history, shapes))
    _over_points("update_stress", laws, regions, threads, strain, history, out)


def form_tangent(
    laws: Sequence[Constants], regions: Indices, last: Update, added: Floats | float, threads: int = 1
) -> Floats:
    """The consistent tangent of the `last` update, with `added` MPa on its diagonal."""
    tangent = np.empty((*last.stress.shape, laws[0].components))
    _over_points("form_tangent", laws, regions, threads, last, _sized(added, last.secant.shape), tangent)
    return tangent


def _over_points(
    name: str, laws: Sequence[Constants], regions: Indices, threads: int, *arguments: object
) -> None:
    call = kernels(_SOURCE).call

    def share(start: int, end: int) -> None:
        for law in laws:
            call(name, law, regions, *arguments, start, end)

    in_shares(share, len(regions), threads, _POINTS_FOR_A_THREAD)


def _sized(values: Floats | float, shape: tuple[int, ...]) -> Floats:
    """C reads what it is given without looking at its size or type."""
    return np.ascontiguousarray(
        values if np.shape(values) == shape else np.broadcast_to(values, shape), float
    )
