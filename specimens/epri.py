"""GE/EPRI estimates of J and displacement (Kumar, German and Shih 1981, EPRI NP-1931).

With b the ligament, eps0 = sigma_0/E and P0 the reference load,

    J_p = alpha sigma_0 eps0 b h1 (P/P0)^(n+1)      (times a/W for a plate in tension)
    mouth or centre opening = alpha eps0 a h2 (P/P0)^n
    load-line displacement, less a plate's own stretch = alpha eps0 a h3 (P/P0)^n

and the elastic parts are taken at the effective crack length. Loads and crack lengths may be arrays.
In 3D the `table` also gives the elastic parts, and J is the mean over the front.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.h_functions import HFunctions, plane_functions
from crackfront.specimens.h_solid import SolidFunctions, not_tabulated, tabulated_functions
from crackfront.specimens.specimen import Specimen, State, effective_modulus

PIN_MODEL = (
    "The shipped tables hold that for a plain hole, pressed as cos^2 over its upper half; a pin that bears "
    "otherwise gives another opening."
)


@dataclass(frozen=True)
class Parts:
    """J in N/mm and displacements in mm. A displacement is NaN where the h table does not give it."""

    j: Any
    opening: Any
    """On the load line of a C(T), at the centre of a CCT, and at the mouth of an edge crack."""
    crack_displacement: Any
    """On the load line: a plate's is the part due to the crack, a C(T)'s the opening, a SEN(B)'s the whole."""


def shipped_table(specimen: Specimen, state: State) -> HFunctions:
    if state != "3d":
        return plane_functions(specimen, state)
    if (table := tabulated_functions(specimen)) is None:
        raise InputError(not_tabulated(specimen), remedy=SolidFunctions.remedy)
    return table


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
    h1, h2, h3 = (table or shipped_table(specimen, state))(crack / specimen.span, law.n)
    return _parts(specimen, plastic_scales(specimen, law, modulus, state, load, crack), h1, h2, h3)


def elastic_parts(
    specimen: Specimen,
    material: Material,
    state: State,
    load: Any,
    crack_length: Any = None,
    table: HFunctions | None = None,
) -> Parts:
    """By the handbook; with a 3D `table`, by that. An effective crack past its end keeps the ratio of the two."""
    modulus = effective_modulus(material.modulus, material.poisson, state)
    handbook = Parts(
        specimen.stress_intensity(load, crack_length) ** 2 / modulus,
        load * specimen.opening_compliance(modulus, crack_length),
        load * specimen.crack_compliance(modulus, crack_length),
    )
    if not isinstance(table, SolidFunctions):
        return handbook
    crack = specimen.crack_length if crack_length is None else crack_length
    crack = np.clip(crack, *table.ratios[[0, -1]] * specimen.span)
    scales = plastic_scales(specimen, RambergOsgood(1.0, 1.0, 1.0), material.modulus, state, 1.0, crack)
    solid = _parts(specimen, scales, *table.elastic(crack / specimen.span, material.poisson))
    plane = elastic_parts(specimen, material, state, 1.0, crack)
    return Parts(
        *(
            a * b / c
            for a, b, c in zip(*(vars(each).values() for each in (handbook, solid, plane)), strict=True)
        )
    )


def _parts(specimen: Specimen, scales: tuple[Any, Any], h1: Any, h2: Any, h3: Any) -> Parts:
    j_scale, scale = scales
    return Parts(j_scale * h1, scale * (h3 if specimen.gauges["opening"].on_load_line else h2), scale * h3)


def plastic_zone(
    specimen: Specimen, law: RambergOsgood, state: State, load: Any, table: HFunctions | None = None
) -> tuple[Any, Any]:
    """r_y = (n - 1)/(n + 1) (K/sigma_0)^2/(beta pi), and P/P0.

    beta is 2 in plane stress and 6 in plane strain. In 3D it lies between, by B/b: the zone at the tip spreads
    over the whole thickness, with or without grooves. P0 there lies between the plane values as h1 does.
    """
    beta, limit = 6.0 if state == "plane_strain" else 2.0, specimen.reference_load(law.sigma_0, state)
    if isinstance(table, SolidFunctions):
        beta *= 3 ** (specimen.thickness / (specimen.thickness + specimen.ligament))
        constraint = specimen.reference_load(law.sigma_0, "plane_strain") / limit
        limit *= constraint ** (1 - table.place(specimen.crack_ratio, law.n))
    zone = (law.n - 1) / (law.n + 1) * (specimen.stress_intensity(load) / law.sigma_0) ** 2 / (beta * math.pi)
    return zone, load / limit


def effective_crack(
    specimen: Specimen, law: RambergOsgood, state: State, load: Any, table: HFunctions | None = None
) -> Any:
    """a + r_y/(1 + (P/P0)^2), in one pass."""
    zone, load_ratio = plastic_zone(specimen, law, state, load, table)
    return specimen.crack_length + zone / (1 + load_ratio**2)


def estimate(
    specimen: Specimen, material: Material, state: State, load: Any, table: HFunctions | None = None
) -> Parts:
    """Elastic parts at the effective crack length plus fully plastic parts."""
    law, table = material.plastic, table or shipped_table(specimen, state)
    if not isinstance(law, RambergOsgood):
        raise InputError("a GE/EPRI estimate needs Ramberg-Osgood constants")
    plastic = plastic_parts(specimen, law, material.modulus, state, load, table=table)
    crack = effective_crack(specimen, law, state, load, table)
    if np.any(crack >= specimen.span):
        raise InputError("the effective crack passes the end of the ligament", remedy="Use a longer ligament")
    elastic = elastic_parts(specimen, material, state, load, crack, table)
    return Parts(
        elastic.j + plastic.j,
        elastic.opening + plastic.opening,
        elastic.crack_displacement + plastic.crack_displacement,
    )


def doubts(
    specimen: Specimen, law: RambergOsgood, state: State, load: Any, table: HFunctions
) -> list[Finding]:
    """What a user of `estimate` should know about these loads."""
    found = [*specimen.handbook_doubts(), *specimen.loading_doubts(state)]
    if (
        np.max(effective_crack(specimen, law, state, load, table))
        > specimen.handbook_range[1] * specimen.span
    ):
        found.append(
            warning(
                "crack-beyond-handbook",
                "The effective crack is longer than the handbook's K and compliance cover. Use `crackfront solve`.",
            )
        )
    found += pin_doubts(specimen)
    if (needed := specimen.gauges["opening"].h) not in table.names:
        found.append(
            note("no-handbook-opening", f"There is no GE/EPRI opening: {table.source} has no {needed}.")
        )
    return found


def pin_doubts(specimen: Specimen) -> list[Finding]:
    if specimen.crack_ratio >= (least := specimen.pin_matters_below):
        return []
    return [
        warning(
            "short-crack-at-pin",
            f"Below a/W {least:g} the pin hole stretches too. {PIN_MODEL} "
            "See how much it counts by `crackfront solve`, with and without elastic_pin.",
        )
    ]


def plastic_scales(
    specimen: Specimen, law: RambergOsgood, modulus: float, state: State, load: Any, crack_length: Any = None
) -> tuple[Any, Any]:
    """What multiplies h1, and what multiplies h2 and h3."""
    crack = specimen.crack_length if crack_length is None else crack_length
    stress = law.sigma_0 * load / specimen.reference_load(law.sigma_0, state, crack)
    strain = law.plastic_strain(stress, modulus)
    return stress * strain * specimen.j_length(crack), strain * crack
