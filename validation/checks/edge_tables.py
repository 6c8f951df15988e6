"""The h tables of SEN(B), SEN(T) and DEN(T), and the eta factors that follow from them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from crackfront.creep.reduction.parameters import computed_eta
from crackfront.meshing.density import FOR_TABLES, Density
from crackfront.specimens.h_functions import NAMES, plane_functions
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.handbook import displacement_from_j, published_h1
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
    """All but those that only pad the table."""
    table = data_table("epri_sent_senb_h1.csv").merge(data_table("known_edge_h1_differences.csv"), how="left")
    return published_h1(
        table[table["note"].isna()],
        0.03,
        lambda n: "at n = 1 are not the elastic solution here" if n == 1 else "drift from ours as n rises",
    )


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
    Check("h3 against h1", partial(displacement_from_j, _OFF_GRID), Kind.CONSISTENCY),
    Check("eta of deep cracks", _deep_crack_eta, Kind.CLOSED_FORM),
    Check("interpolation of h", _interpolation, Kind.CONSISTENCY, needs_fe=True),
    Check("eta of a hold", _eta_of_a_hold, Kind.CONSISTENCY, needs_fe=True),
)
