"""Tables of the GE/EPRI influence functions, and smooth interpolation within them."""

import csv
import functools
from collections.abc import Mapping
from importlib import resources
from typing import Any

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.splines import spline_weights
from crackfront.specimens.specimen import Specimen

NAMES = ("h1", "h2", "h3")
TILT = "mouth_tilt"
_SHIPPED = "the shipped h table"
_EDGE = 1e-9  # rounding of a/W must not push an end point out of the table


class HFunctions:
    """h1, h2 and h3 of one specimen and plane state, from rows that fill a grid of a_over_W and n.

    ln h is a cubic spline in ln(x/(1 - x)) of the crack ratio x and in ln n: h is close to a power of x and of
    the ligament at the two ends. A function with no column comes out as NaN.
    """

    remedy = "Compute a table that covers it with `crackfront h-table`, and name that with --h-table, or as h_table"

    def __init__(self, columns: Mapping[str, Any], source: str) -> None:
        self.source = source
        self.ratios, rows = np.unique(columns["a_over_W"], return_inverse=True)
        self.exponents, places = np.unique(columns["n"], return_inverse=True)
        if not (0 < self.ratios[0] <= self.ratios[-1] < 1 and self.exponents[0] >= 1):
            raise InputError("a_over_W or n is out of range", remedy="Give 0 < a_over_W < 1 and n >= 1")
        counts = np.zeros((len(self.ratios), len(self.exponents)), dtype=int)
        np.add.at(counts, (rows, places), 1)
        for row, place in np.argwhere(counts != 1):
            raise InputError(
                f"there are {counts[row, place]} rows for a_over_W {self.ratios[row]:g} "
                f"and n {self.exponents[place]:g}",
                remedy="Give one row for each pair of a crack ratio and an exponent",
            )
        self.names = [name for name in NAMES if name in columns]
        logs = np.full((*counts.T.shape, len(NAMES)), np.nan)
        for name in self.names:
            values = np.asarray(columns[name], dtype=float)
            if not (values > 0).all():
                raise InputError(f"{name} has a value that is blank or not above zero", remedy="Correct it")
            logs[places, rows, NAMES.index(name)] = np.log(values)
        self._logs = logs
        self._tilts = np.full(counts.T.shape, np.nan)
        self._tilts[places, rows] = columns.get(TILT, np.nan)
        self._by_exponent, self._by_ratio = (
            spline_weights(np.log(self.exponents)),
            spline_weights(_logit(self.ratios)),
        )

    def covers(self, ratio: Any, n: float) -> Any:
        """Whether each crack ratio, with this exponent, lies within the table."""
        return within(ratio, self.ratios) & within(n, self.exponents)

    def __call__(self, ratio: Any, n: float) -> tuple[Any, Any, Any]:
        ratio = np.asarray(ratio, dtype=float)
        if not (inside := self.covers(ratio, n)).all():
            raise InputError(
                f"a/W {ratio[~inside].flat[0]:.4g} with n {n:.4g} is outside {self.source}, which covers a/W "
                f"{self.ratios[0]:g} to {self.ratios[-1]:g} and n {self.exponents[0]:g} to {self.exponents[-1]:g}",
                remedy=self.remedy,
            )
        at_n = self._by_exponent(np.log(n)) @ self._logs.swapaxes(0, 1)
        h1, h2, h3 = np.exp(np.einsum("...r,rh->h...", self._by_ratio(_logit(ratio)), at_n))
        return h1, h2, h3

    def mouth_tilt(self, ratio: Any, n: float) -> Any:
        """The angle between the crack faces at the mouth, times the span, over the opening there. Within the table."""
        return self._by_ratio(_logit(np.asarray(ratio, dtype=float))) @ (
            self._by_exponent(np.log(n)) @ self._tilts
        )


@functools.cache
def shipped_h_functions(name: str, state: str) -> HFunctions:
    """The table computed by `crackfront h-table`, by a specimen's `table_name`."""
    return HFunctions(_shipped_columns(name, state), _SHIPPED)


def plane_functions(specimen: Specimen, state: str) -> HFunctions:
    """The specimen's shipped table. Between those of its family, ln h is a spline in ln `proportion`."""
    family = [shape for shape in specimen.tabulated_shapes() if shape.family == specimen.family]
    if specimen.proportion is None or specimen.table_name in (shape.table_name for shape in family):
        return shipped_h_functions(specimen.table_name, state)
    least, most = family[0].proportion or 0.0, family[-1].proportion or 0.0
    if not least <= specimen.proportion <= most:
        key = specimen.PROPORTION[0]
        raise InputError(
            f"{_SHIPPED} covers a {specimen.name} with a {key} of {least:g} to {most:g} widths, "
            f"not {specimen.proportion:.4g}",
            place=f"specimen.{key}",
            remedy="Only `solve` and `study` take this one",
        )
    knots = tuple((shape.table_name, shape.proportion) for shape in specimen.table_neighbours())
    return _between(knots, specimen.proportion, state)


@functools.lru_cache(maxsize=64)
def _between(knots: tuple[tuple[str, float], ...], proportion: float, state: str) -> HFunctions:
    tables = [_shipped_columns(name, state) for name, _ in knots]
    weights = spline_weights(np.log([each for _, each in knots]))(np.log(proportion))
    blended = {name: np.exp(weights @ np.log([table[name] for table in tables])) for name in NAMES}
    return HFunctions(tables[0] | blended | {TILT: weights @ [table[TILT] for table in tables]}, _SHIPPED)


def _shipped_columns(name: str, state: str) -> dict[str, Any]:
    with resources.files(__package__).joinpath("h_functions.csv").open(encoding="utf-8") as stream:
        heading = next(stream)
        rows = list(
            csv.DictReader([heading, *(line for line in stream if line.startswith(f"{name},{state},"))])
        )
    if not rows:
        raise InputError(f"GE/EPRI has no {state} solution", remedy="Use plane_strain or plane_stress")
    return {key: [float(row[key] or "nan") for row in rows] for key in ("a_over_W", "n", *NAMES, TILT)}


def within(value: Any, grid: Any) -> Any:
    return (value >= grid[0] - _EDGE) & (value <= grid[-1] + _EDGE)


def _logit(ratio: Any) -> Any:
    return np.log(ratio / (1 - ratio))
