"""The redistribution of stress between loading and steady creep.

Its clock is theta = (m + 1) J_creep/J_elastic, which is t/t_T for Norton's law and serves any other. The tip's
C(t) is Ehlers and Riedel's C* (1 + kappa/theta), with kappa in place of their 1. The creep zone opens the specimen
as a crack extension does, on top of the steady creep displacement:

    extension = (m - 1)/(m + 1) (K/(c s))^2/(2 pi) * size * (theta/(theta + delay))^(rise/m),

with s the plane stress reference stress, and c the ratio of P0 to its plane stress value. The first factor is
Irwin's plastic zone at the limit load, and the last rises at first about as Riedel and Rice's creep zone.

kappa, size, delay and rise are fitted to eight finite element holds after elastic loading: C(T) and CCT, both plane
states, m from 3 to 10, and 0.03 to 30 t_T. docs/predicting.md gives the misfit, and that of other holds.
"""

from typing import Any

import numpy as np

from crackfront.specimens.specimen import Specimen, State


def tip_factor(theta: Any, exponent: Any, constraint: Any, yielding: float) -> Any:
    """C(t)/C*. Yielding on loading, as plastic over elastic displacement, has relaxed the tip already."""
    kappa = 0.541 * exponent**0.404 / constraint**0.849
    with np.errstate(divide="ignore"):
        return 1 + kappa / (theta + yielding)


def zone_length(specimen: Specimen, state: State, crack_length: Any) -> Any:
    """(K/(c s))^2 in mm. In 3D c lies between the plane values by B/b, grooved or not, as for a plastic zone."""
    unit_stress, plane_strain = (
        specimen.reference_load(1.0, plane, crack_length) for plane in ("plane_stress", "plane_strain")
    )
    thick = specimen.thickness / (specimen.thickness + specimen.span - crack_length)
    constraint = (plane_strain / unit_stress) ** {"plane_stress": 0, "plane_strain": 1, "3d": thick}[state]
    return (specimen.stress_intensity(unit_stress, crack_length) / constraint) ** 2


def zone_extension(theta: Any, exponent: Any, length: Any) -> Any:
    """In mm, for that `length`."""
    size, delay, rise = 0.887 * exponent**0.192, 0.253 * exponent**1.655, 2.416
    irwin = (exponent - 1) / (exponent + 1) * length / (2 * np.pi)
    return irwin * size * (theta / (theta + delay)) ** (rise / exponent)


def beyond_yielding(opening: Any, plastic: Any) -> Any:
    """What the creep zone's `opening` adds to a plastic one: they relax the same stresses, and sum as squares."""
    return np.hypot(opening, plastic) - plastic
