"""The influence functions of a specimen in 3D, with its own thickness and grooves, from stored solves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from crackfront.meshing.density import FOR_SLOPES, Density
from crackfront.specimens.specimen import Specimen


def functions_task(
    specimen: Specimen, exponents: Sequence[float], density: Density = FOR_SLOPES
) -> partial[Any]:
    """For `stored_results`: [h1, h2, h3] at each rising exponent. Specimens of one shape share it."""
    return partial(solve_functions, _of_unit_span(specimen), list(exponents), density)


def solve_functions(
    specimen: Specimen, exponents: Sequence[float], density: Density, threads: int | None = None
) -> list[Any]:
    from crackfront.analyses.fully_plastic import influence_functions  # the FE stack loads only here

    return list(influence_functions(specimen, "3d", exponents, density, threads))


def _of_unit_span(specimen: Specimen) -> Specimen:
    lengths = ("width", "crack_length", "thickness", "height")
    return replace(
        specimen,
        **{name: size / specimen.span for name in lengths if (size := getattr(specimen, name, None))},
    )
