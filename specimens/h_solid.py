"""The GE/EPRI functions of a specimen in 3D, and the shipped table of them over thickness and grooves.

h is defined as in the plane, with the plane stress P0 on the net thickness and the mean J of the front. It
spans many decades, so what is interpolated is the specimen's place w between the two plane states,

    h = h_strain^(1 - w) h_stress^w    (both for that same P0),

which is near 1 for a thin plate, near 0 for a thick one, and below 0 where grooves constrain more than plane
strain does. It is the logarithm of an equivalent reference load, on a scale that the plane tables set.
"""

import csv
import functools
from collections.abc import Sequence
from importlib import resources
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.specimens.h_functions import NAMES, HFunctions, plane_functions, within
from crackfront.specimens.specimen import Specimen

ELASTIC = 0
"""In a list of exponents, the elastic solid with `TABLE_POISSON`."""
EXPONENTS = (ELASTIC, 1, 2, 3.5, 6, 11, 20)
TABLE_POISSON = 0.3
TABLE_GROOVE_ANGLE = 90.0
_NEAR = 1e-3  # of the span


class SolidFunctions(HFunctions):
    """For one thickness and groove. `places` holds w by crack ratio, exponent (the elastic first) and function."""

    remedy = "Use `solve`, or a plane state"

    def __init__(
        self,
        specimen: Specimen,
        ratios: Sequence[float],
        exponents: Sequence[float],
        places: Floats,
        source: str,
    ) -> None:
        if len(ratios) == 1:  # w is held over a short way, so that there are slopes
            ends = plane_functions(specimen, "plane_strain").ratios[[0, -1]]
            ratios = np.clip(ratios[0] + np.array([-_NEAR, _NEAR]), *ends).tolist()
            places = np.repeat(places, 2, axis=0)
        grid = np.meshgrid(ratios, exponents[1:], indexing="ij")
        columns = dict(zip(NAMES, np.exp(places[:, 1:]).reshape(-1, 3).T, strict=True))
        super().__init__({"a_over_W": grid[0].ravel(), "n": grid[1].ravel(), **columns}, source)
        self._specimen = specimen
        elastic = dict(zip(NAMES, np.exp(places[:, 0]).T, strict=True))
        self._elastic = HFunctions({"a_over_W": ratios, "n": np.ones(len(ratios)), **elastic}, source)

    def __call__(self, ratio: Any, n: float) -> tuple[Any, Any, Any]:
        h1, h2, h3 = self._between(np.log(super().__call__(ratio, n)), ratio, n)
        return h1, h2, h3

    def elastic(self, ratio: Any, poisson: float) -> Floats:
        """The three functions of an elastic solid: linear in poisson^2, through the table's and 0.5 (n = 1)."""
        share = (0.25 - poisson**2) / (0.25 - TABLE_POISSON**2)
        tabulated = self._between(np.log(self._elastic(ratio, 1.0)), ratio, 1.0)
        return share * tabulated + (1 - share) * np.array(self(ratio, 1.0))

    def place(self, ratio: Any, n: float) -> Any:
        """w of h1."""
        return np.log(super().__call__(ratio, n)[0])

    def _between(self, places: Floats, ratio: Any, n: float) -> Floats:
        strain, stress = _plane_logs(self._specimen, ratio, n)
        return np.exp(strain + places * (stress - strain))


def places_of(
    specimen: Specimen, ratios: Sequence[float], exponents: Sequence[float], functions: Any
) -> Floats:
    """w from `functions`, whose last three axes are the crack ratio, the exponent, and h1 to h3."""
    bounds = [_plane_logs(specimen, np.asarray(ratios), max(n, 1)) for n in exponents]
    strain, stress = np.transpose(bounds, (1, 3, 0, 2))
    return (np.log(functions) - strain) / (stress - strain)


def _plane_logs(specimen: Specimen, ratio: Any, n: float) -> tuple[Floats, Floats]:
    strain, stress = (
        np.log(plane_functions(specimen, state)(ratio, n)) for state in ("plane_strain", "plane_stress")
    )
    crack = np.asarray(ratio) * specimen.span
    loads = np.log(
        specimen.reference_load(1.0, "plane_stress", crack)
        / specimen.reference_load(1.0, "plane_strain", crack)
    )
    return strain + np.multiply.outer([n + 1, n, n], loads), stress


def tabulated_functions(specimen: Specimen) -> SolidFunctions | None:
    """From the shipped table; None if that lacks this type, thickness or groove."""
    if not_tabulated(specimen):
        return None
    (thicknesses, grooves, ratios, exponents), functions = _shipped(specimen.table_name)
    places = places_of(specimen, ratios, exponents, functions)
    by_thickness = spline_weights(np.log(thicknesses))(np.log(specimen.thickness / specimen.span))
    places = np.einsum("t,g,tg...->...", by_thickness, spline_weights(grooves)(specimen.side_groove), places)
    return SolidFunctions(specimen, ratios, exponents, places, "the shipped 3D table")


def not_tabulated(specimen: Specimen) -> str:
    """Why the shipped table has nothing for a specimen of this section; empty if it has."""
    (thicknesses, grooves, *_), _ = _shipped(specimen.table_name)
    if specimen.table_name != specimen.family:
        key, usual = specimen.PROPORTION
        return f"the 3D table is for a {specimen.name} with a {key} of {usual:g} widths, not {specimen.proportion:.4g}"
    if not thicknesses.size or specimen.handbook_doubts():
        return f"there is no 3D table for a {specimen.label} of this shape"
    if not within(thickness := specimen.thickness / specimen.span, thicknesses):
        return f"B/W is {thickness:.3g}, and the 3D table covers {thicknesses[0]:g} to {thicknesses[-1]:g}"
    if not within(specimen.side_groove, grooves):
        return f"the grooves take {specimen.side_groove:.0%}, and the 3D table covers up to {grooves[-1]:.0%}"
    if specimen.side_groove and specimen.groove_angle != TABLE_GROOVE_ANGLE:
        return f"the 3D table is for grooves of {TABLE_GROOVE_ANGLE:g} degrees"
    return ""


@functools.cache
def _shipped(kind: str) -> tuple[list[Any], Floats]:
    """The four axes and the functions on their grid, as `crackfront h-table --state 3d` computes them."""
    names = ("B_over_W", "side_groove", "a_over_W", "n", *NAMES)
    with resources.files(__package__).joinpath("h_functions_3d.csv").open(encoding="utf-8") as stream:
        rows = [
            [float(row[name]) for name in names] for row in csv.DictReader(stream) if row["specimen"] == kind
        ]
    table = np.reshape(sorted(rows), (-1, len(names)))
    axes = [np.unique(column) for column in table.T[:4]]
    return axes, table[:, 4:].reshape(*map(len, axes), 3)
