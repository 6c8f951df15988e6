"""GE/EPRI estimates of J and displacement (Kumar, German and Shih 1981, EPRI NP-1931).

With b the ligament, eps0 = sigma_0/E and P0 the reference load,

    J_p = alpha sigma_0 eps0 b h1 (P/P0)^(n+1)      (times a/w for a CCT)
    mouth or centre opening = alpha eps0 a h2 (P/P0)^n
    load-line displacement due to the crack = alpha eps0 a h3 (P/P0)^n

and the elastic parts are taken at the effective crack length. Loads and crack lengths may be arrays.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.common.errors import InputError
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.specimens.h_functions import HFunctions, shipped_h_functions
from crackfront.specimens.specimen import Specimen, State, effective_modulus


@dataclass(frozen=True)
class Parts:
    """J in N/mm and displacements in mm. A displacement is NaN where the h table does not give it."""

    j: Any
    opening: Any
    """On the load line of a C(T); at the centre of a CCT."""
    crack_displacement: Any
    """The load-line displacement due to the crack: for a C(T), the opening again."""


def plastic_parts(
    specimen: Specimen,
    law: RambergOsgood,
    modulus: float,
    state: State,
    load: Any,
    crack_length: Any = None,
    table: HFunctions | None = None,
) -> Parts:
    """The fully plastic terms. Outside the h table this raises InputError: see `HFunctions.covers`."""
    crack = specimen.crack_length if crack_length is None else np.asarray(crack_length, dtype=float)
    h1, h2, h3 = (table or shipped_h_functions(specimen.kind, state))(crack / specimen.span, law.n)
    j_scale, scale = plastic_scales(specimen, law, modulus, state, load, crack)
    return Parts(j_scale * h1, scale * (h3 if specimen.gauges["opening"].on_load_line else h2), scale * h3)


def elastic_parts(
    specimen: Specimen, material: Material, state: State, load: Any, crack_length: Any = None
) -> Parts:
    modulus = effective_modulus(material.modulus, material.poisson, state)
    return Parts(
        specimen.stress_intensity(load, crack_length) ** 2 / modulus,
        load * specimen.opening_compliance(modulus, crack_length),
        load * specimen.crack_compliance(modulus, crack_length),
    )


def effective_crack(specimen: Specimen, law: RambergOsgood, state: State, load: Any) -> Any:
    """a + r_y/(1 + (P/P0)^2), with r_y = (n - 1)/(n + 1) (K/sigma_0)^2/(beta pi), in one pass.

    beta is 2 in plane stress and 6 in plane strain.
    """
    beta = 6 if state == "plane_strain" else 2
    zone = (law.n - 1) / (law.n + 1) * (specimen.stress_intensity(load) / law.sigma_0) ** 2 / (beta * math.pi)
    return specimen.crack_length + zone / (1 + (load / specimen.reference_load(law.sigma_0, state)) ** 2)


def estimate(
    specimen: Specimen, material: Material, state: State, load: Any, table: HFunctions | None = None
) -> Parts:
    """Elastic parts at the effective crack length plus fully plastic parts, in plane stress or strain."""
    law = material.plastic
    if not isinstance(law, RambergOsgood):
        raise InputError("a GE/EPRI estimate needs Ramberg-Osgood constants")
    plastic = plastic_parts(specimen, law, material.modulus, state, load, table=table)
    crack = effective_crack(specimen, law, state, load)
    if np.any(crack >= specimen.span):
        raise InputError("the effective crack passes the end of the ligament", remedy="Use a longer ligament")
    elastic = elastic_parts(specimen, material, state, load, crack)
    return Parts(
        elastic.j + plastic.j,
        elastic.opening + plastic.opening,
        elastic.crack_displacement + plastic.crack_displacement,
    )


def doubts(
    specimen: Specimen, law: RambergOsgood, state: State, load: Any, table: HFunctions | None = None
) -> list[str]:
    """What a user of `estimate` should know about these loads."""
    found = []
    if np.max(effective_crack(specimen, law, state, load)) > specimen.handbook_range[1] * specimen.span:
        found.append("The effective crack is longer than the handbook's K and compliance cover.")
    if table is None and specimen.crack_ratio < specimen.pin_matters_below:
        found.append(
            "Beside so short a crack the pin hole yields too, which the GE/EPRI estimate leaves out."
        )
    needed = specimen.gauges["opening"].h
    if table is not None and needed not in table.names:
        found.append(f"There is no GE/EPRI opening: {table.source} has no {needed}.")
    return found


def plastic_scales(
    specimen: Specimen, law: RambergOsgood, modulus: float, state: State, load: Any, crack_length: Any = None
) -> tuple[Any, Any]:
    """What multiplies h1, and what multiplies h2 and h3."""
    crack = specimen.crack_length if crack_length is None else crack_length
    stress = law.sigma_0 * load / specimen.reference_load(law.sigma_0, state, crack)
    strain = law.plastic_strain(stress, modulus)
    return stress * strain * specimen.j_length(crack), strain * crack
