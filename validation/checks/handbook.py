"""The h table and the GE/EPRI estimate."""

import math
from collections.abc import Iterator

from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import NAMES, HFunctions, shipped_h_functions
from crackfront.specimens.specimen import State
from crackfront.validation.checks.check import Check, Comparison, Kind, Known
from crackfront.validation.checks.models import PLANE_STATES, data_table, describe


def _linear_limit() -> Iterator[Comparison]:
    """At n = 1 the solid is elastic and incompressible: E' = E, or 4E/3 in plane strain."""
    law, source = RambergOsgood(1.0, 1.0, 1.0), "the elastic handbook solution"
    for specimen in (
        CompactTension(1, 0.47, 1),
        CompactTension(1, 0.72, 1),
        CentreCracked(2, 0.3, 1),
        CentreCracked(2, 0.6, 1),
    ):
        for state in PLANE_STATES:
            modulus, name = 4 / 3 if state == "plane_strain" else 1.0, describe(specimen, state)
            parts = epri.plastic_parts(specimen, law, 1.0, state, 1.0)
            yield Comparison(
                f"{name}, J", source, specimen.stress_intensity(1.0) ** 2 / modulus, parts.j, 0.01
            )
            yield Comparison(
                f"{name}, opening", source, specimen.opening_compliance(modulus), parts.opening, 0.01
            )


def _published_table(state: State) -> HFunctions:
    table = data_table("epri_cct_h1.csv")
    return HFunctions(table[table["state"] == state], "EPRI NP-1931")


def _vm316() -> Iterator[Comparison]:
    specimen, material = CentreCracked(80, 10, 1), Material(200_000, 0.3, RambergOsgood(400, 1, 10))
    for state, expected in zip(PLANE_STATES, (14.64, 23.76), strict=True):
        j = epri.estimate(specimen, material, state, 22_500.0, _published_table(state)).j
        yield Comparison(
            f"{describe(specimen, state)}, J with the 1981 h1", "Ansys VM316", expected, j, 0.001
        )


def _published_h1() -> Iterator[Comparison]:
    """All 126 values. Those more than 4 % from ours have their difference stated in a table of its own."""
    reason = "The 1981 values fall away as n rises, most for deep cracks in plane strain: see docs/ge-epri.md"
    table = data_table("epri_cct_h1.csv").merge(data_table("known_h1_differences.csv"), how="left")
    for row in table.itertuples():
        ours = shipped_h_functions("cct", row.state)(row.a_over_W, row.n)[0]
        name = f"CCT a/w {row.a_over_W:g}, {row.state.replace('_', ' ')}, n {row.n:g}, h1"
        known = None if math.isnan(row.difference_pct) else Known(row.difference_pct, reason)
        source = "Kumar, German and Shih, EPRI NP-1931"
        yield Comparison(name, source, row.h1, ours, 0.01 if known else 0.04, known=known)


def _off_grid() -> Iterator[Comparison]:
    from crackfront.validation.tables.h_table import compute_h_rows

    points: tuple[tuple[str, State, float, float], ...] = (
        ("ct", "plane_strain", 0.337, 7.7),
        ("ct", "plane_stress", 0.62, 4.4),
        ("cct", "plane_strain", 0.41, 17.5),
        ("cct", "plane_stress", 0.78, 1.7),
    )
    for kind, state, ratio, n in points:
        direct = compute_h_rows(kind, state, ratio, [n], "fine").iloc[0]
        for name, value in zip(NAMES, shipped_h_functions(kind, state)(ratio, n), strict=True):
            case = f"{kind} a/W {ratio}, {state.replace('_', ' ')}, n {n}, {name}"
            yield Comparison(case, "a direct solve", direct[name], value, 0.01)


def _displacement_from_j() -> Iterator[Comparison]:
    """For a power law, d(displacement)/da = (n + 1) tips B J_p/P at fixed load: h3 follows from h1."""
    law = RambergOsgood(1.0, 1.0, 6.5)
    for specimen in (CentreCracked(2, 0.35, 1), CentreCracked(2, 0.7, 1)):
        for state in PLANE_STATES:
            load, step = specimen.reference_load(1.0, state), 1e-4
            cracks = [specimen.crack_length + change for change in (-step, 0.0, step)]
            parts = epri.plastic_parts(specimen, law, 1.0, state, load, cracks)
            slope = math.fsum(parts.crack_displacement * (-1, 0, 1)) / (2 * step)
            expected = (law.n + 1) * specimen.tips * specimen.thickness * parts.j[1] / load
            yield Comparison(
                f"{describe(specimen, state)}, slope of h3's displacement",
                "h1, by energy",
                expected,
                slope,
                0.01,
            )


CHECKS = (
    Check("h at n = 1", _linear_limit, Kind.PUBLISHED),
    Check("GE/EPRI estimate", _vm316, Kind.PUBLISHED),
    Check("published h1", _published_h1, Kind.PUBLISHED),
    Check("h3 against h1", _displacement_from_j, Kind.CONSISTENCY),
    Check("interpolation of h", _off_grid, Kind.CONSISTENCY, needs_fe=True),
)
