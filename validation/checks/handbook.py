"""The h table and the GE/EPRI estimate."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import NAMES, HFunctions, shipped_h_functions
from crackfront.specimens.specimen import Specimen, State, state_in_words
from crackfront.validation.check import Check, Comparison, Kind, Known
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


def published_h1(
    table: pd.DataFrame, tolerance: float, reason: Callable[[float], str]
) -> Iterator[Comparison]:
    """A value more than `tolerance` from ours has its `difference_pct` stated. `reason` gives its cause, by n."""
    for row in table.itertuples():
        ours = shipped_h_functions(row.specimen, row.state)(row.a_over_W, row.n)[0]
        name = f"{row.specimen} a/W {row.a_over_W:g}, {state_in_words(row.state)}, n {row.n:g}, h1"
        cause = f"The 1981 values {reason(row.n)}: see docs/methods/ge-epri.md"
        known = None if math.isnan(row.difference_pct) else Known(row.difference_pct, cause)
        source = "Kumar, German and Shih, EPRI NP-1931"
        yield Comparison(name, source, row.h1, ours, 0.01 if known else tolerance, known=known)


def _published_h1() -> Iterator[Comparison]:
    """All 126 values."""
    table = data_table("epri_cct_h1.csv").merge(data_table("known_h1_differences.csv"), how="left")
    reason = "fall away as n rises, most for deep cracks in plane strain"
    return published_h1(table.assign(specimen="cct"), 0.04, lambda n: reason)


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
            case = f"{kind} a/W {ratio}, {state_in_words(state)}, n {n}, {name}"
            yield Comparison(case, "a direct solve", direct[name], value, 0.01)


def displacement_from_j(cases: Iterable[tuple[Specimen, State]]) -> Iterator[Comparison]:
    """For a power law, d(displacement)/da = (n + 1) tips B J_p/P at fixed load: h3 follows from h1."""
    law, step = RambergOsgood(1.0, 1.0, 6.5), 1e-4
    for specimen, state in cases:
        load, cracks = specimen.reference_load(1.0, state), specimen.crack_length + step * np.arange(-1, 2)
        parts = epri.plastic_parts(specimen, law, 1.0, state, load, cracks)
        slope = (parts.crack_displacement[2] - parts.crack_displacement[0]) / (2 * step)
        expected = (law.n + 1) * specimen.tips * specimen.thickness * parts.j[1] / load
        name = f"{describe(specimen, state)}, slope of h3's displacement"
        yield Comparison(name, "h1, by energy", expected, slope, 0.01)


_PLATES = [(CentreCracked(2, crack, 1), state) for crack in (0.35, 0.7) for state in PLANE_STATES]
CHECKS = (
    Check("h at n = 1", _linear_limit, Kind.PUBLISHED),
    Check("GE/EPRI estimate", _vm316, Kind.PUBLISHED),
    Check("published h1", _published_h1, Kind.PUBLISHED),
    Check("h3 against h1", partial(displacement_from_j, _PLATES), Kind.CONSISTENCY),
    Check("interpolation of h", _off_grid, Kind.CONSISTENCY, needs_fe=True),
)
