"""The h tables of SEN(B), SEN(T) and DEN(T), and the eta factors that follow from them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackfront.creep.reduction.parameters import computed_eta
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.meshing.density import FOR_TABLES, Density
from crackfront.specimens import epri
from crackfront.specimens.h_functions import NAMES, plane_functions, shipped_h_functions
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.check import Check, Comparison, Kind, Known
from crackfront.validation.checks.models import CLAMPED, DENT, PINNED, SENB, data_table, describe

# Between the table's crack ratios, spans and heights.
_OFF_GRID: tuple[tuple[Specimen, State], ...] = (
    (replace(SENB, crack_length=8.8, support_span=132), "plane_strain"),
    (PINNED.with_crack(5.6), "plane_strain"),
    (replace(CLAMPED, crack_length=8.3, height=130), "plane_stress"),
    (DENT.with_crack(11.5), "plane_strain"),
)


def _reference_mesh(specimen: Specimen) -> Density:
    """Between clamps the shank bends, and its neutral axis needs twice the table's cells across it."""
    is_clamped = any(load.traction is None for load in specimen.edge_loads())
    return replace(FOR_TABLES, wedges=54 if is_clamped else FOR_TABLES.wedges)


def _published_h1() -> Iterator[Comparison]:
    """All but those that only pad the table. Any more than 3 % from ours has its difference stated."""
    table = data_table("epri_sent_senb_h1.csv").merge(data_table("known_edge_h1_differences.csv"), how="left")
    for row in table[table["note"].isna()].itertuples():
        ours = shipped_h_functions(row.specimen, row.state)(row.a_over_W, row.n)[0]
        name = f"{row.specimen} a/W {row.a_over_W:g}, {row.state.replace('_', ' ')}, n {row.n:g}, h1"
        reason = "The 1981 values " + (
            "at n = 1 are not the elastic solution here" if row.n == 1 else "drift from ours as n rises"
        )
        known = (
            None
            if math.isnan(row.difference_pct)
            else Known(row.difference_pct, f"{reason}: see docs/ge-epri.md")
        )
        source = "Kumar, German and Shih, EPRI NP-1931"
        yield Comparison(name, source, row.h1, ours, 0.01 if known else 0.03, known=known)


def _displacement_from_j() -> Iterator[Comparison]:
    """For a power law, d(displacement)/da = (n + 1) tips B J_p/P at fixed load. h3 follows from h1."""
    law = RambergOsgood(1.0, 1.0, 6.5)
    for specimen, state in _OFF_GRID:
        load, step = specimen.reference_load(1.0, state), 1e-3
        parts = epri.plastic_parts(
            specimen, law, 1.0, state, load, specimen.crack_length + step * np.arange(-1, 2)
        )
        slope = (parts.crack_displacement[2] - parts.crack_displacement[0]) / (2 * step)
        expected = (law.n + 1) * specimen.tips * specimen.thickness * parts.j[1] / load
        name = f"{describe(specimen, state)}, slope of h3's displacement"
        yield Comparison(name, "h1, by energy", expected, slope, 0.01)


def _deep_crack_eta() -> Iterator[Comparison]:
    """Where only the ligament flows, eta is 2 in bending, and (m - 1)/m in tension, as on the load line of a CCT."""
    for base, expected in ((SENB, 2.0), (CLAMPED, 19 / 20)):
        specimen, state = base.with_crack(0.75 * base.span), "plane_strain"
        table, crack = plane_functions(specimen, state), np.array([specimen.crack_length])
        eta = computed_eta(specimen, crack, 20.0, specimen.gauges["load_line"], "plane_strain", table)[0]
        yield Comparison(
            f"{describe(specimen, state)}, m 20, eta", "dimensional analysis", expected, eta, 0.02
        )


def _interpolation() -> Iterator[Comparison]:
    from crackfront.validation.tables.h_table import h_rows_of

    for specimen, state in _OFF_GRID:
        direct = h_rows_of(specimen, state, [4.4], _reference_mesh(specimen)).iloc[0]
        for name, value in zip(
            NAMES, plane_functions(specimen, state)(specimen.crack_ratio, 4.4), strict=True
        ):
            yield Comparison(
                f"{describe(specimen, state)}, n 4.4, {name}", "a direct solve", direct[name], value, 0.01
            )


def _eta_of_a_hold() -> Iterator[Comparison]:
    from crackfront.validation.accuracy.eta import etas

    for specimen, state in _OFF_GRID:
        table, crack = plane_functions(specimen, state), np.array([specimen.crack_length])
        for gauge, held in etas(specimen, state, 5, density=_reference_mesh(specimen)).items():
            ours = computed_eta(specimen, crack, 5, gauge, state, table)[0]
            name = f"{describe(specimen, state)}, m 5, eta of the {gauge.label}"
            yield Comparison(name, "the domain integral of a creep hold", held, ours, 0.01)


CHECKS = (
    Check("published h1", _published_h1, Kind.PUBLISHED),
    Check("h3 against h1", _displacement_from_j, Kind.CONSISTENCY),
    Check("eta of deep cracks", _deep_crack_eta, Kind.CLOSED_FORM),
    Check("interpolation of h", _interpolation, Kind.CONSISTENCY, needs_fe=True),
    Check("eta of a hold", _eta_of_a_hold, Kind.CONSISTENCY, needs_fe=True),
)
