"""The influence functions of a specimen in 3D, with its own thickness and grooves, from stored solves."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from crackfront.analyses.crack_series import Solving, lattice
from crackfront.analyses.store import stored_results
from crackfront.meshing.density import FOR_SLOPES, Density
from crackfront.meshing.front import Shape
from crackfront.specimens.h_functions import plane_functions
from crackfront.specimens.h_solid import EXPONENTS, SolidFunctions, places_of
from crackfront.specimens.specimen import Specimen

_STEP, _FEWEST = 0.05, 3  # one lattice, so that a reduction and a prediction share their stored solves


def solved_between(
    specimen: Specimen, first: float, last: float, highest_exponent: float, solving: Solving
) -> SolidFunctions:
    """For the crack ratios from `first` to `last`."""
    limits = plane_functions(specimen, "plane_strain").ratios[[0, -1]].tolist()
    return solved_functions(specimen, lattice(limits, first, last, _STEP, _FEWEST), highest_exponent, solving)


def solved_for(specimen: Specimen, exponent: float) -> SolidFunctions:
    """For the specimen's own crack."""
    plane_functions(specimen, "plane_strain")(specimen.crack_ratio, exponent)  # refuses before any solve
    return solved_functions(specimen, [specimen.crack_ratio], exponent, Solving())


def solved_functions(
    specimen: Specimen,
    ratios: Sequence[float],
    highest_exponent: float,
    solving: Solving,
) -> SolidFunctions:
    """At those of the crack `ratios`, and up to an exponent, that the plane tables reach."""
    plane = plane_functions(specimen, "plane_strain")
    ratios = sorted({float(np.clip(ratio, *plane.ratios[[0, -1]])) for ratio in ratios})
    exponents = [*EXPONENTS, *([plane.exponents[-1]] if highest_exponent > EXPONENTS[-1] else [])]
    tasks = [
        functions_task(specimen.with_crack(ratio * specimen.span), exponents, solving.density)
        for ratio in ratios
    ]
    places = places_of(
        specimen, ratios, exponents, stored_results(tasks, solving.processes(specimen), solving.progress)
    )
    return SolidFunctions(specimen, ratios, exponents, places, "3D solves of this specimen")


def functions_task(
    specimen: Specimen, exponents: Sequence[float], density: Density = FOR_SLOPES
) -> partial[Any]:
    """For `stored_results`: [h1, h2, h3] at each rising exponent. Specimens of one shape share it."""
    return partial(solve_functions, specimen.of_unit_span(), list(exponents), density)


def solve_functions(
    specimen: Specimen,
    exponents: Sequence[float],
    density: Density,
    front: Shape = (),
    threads: int | None = None,
) -> list[Any]:
    from crackfront.analyses.fully_plastic import influence_functions  # the FE stack loads only here

    return list(influence_functions(specimen, "3d", exponents, density, threads, front=front))
