"""Elastic CalculiX models of the edge-cracked specimens that share no code with ours.

The mesh is a graded rectangular grid, the loads are written out from docs/reference/specimens.md, and K comes from
the change of compliance with crack length. Width (of a DEN(T), half of it), thickness, load and modulus are 1, in
plane strain.
"""

import tempfile
from itertools import pairwise, product
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.validation.calculix import run_calculix

POISSON = 0.3
_TIP_CELL, _CRACK_STEP = 3e-4, 0.004
_QUAD8 = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
_EDGE_MASS = np.array([[4, 2, -1], [2, 16, 2], [-1, 2, 4]]) / 30


def grid_result(shape: str, ratio: float, length: float, flat: float = 0.08) -> dict[str, float]:
    """`shape` is senb, pinned, clamped or dent, and `length` its whole span or height."""
    shorter, longer = (_solve(shape, ratio + step, length, flat) for step in (-_CRACK_STEP, _CRACK_STEP))
    release = (longer[0] - shorter[0]) / (2 * _CRACK_STEP) / 2 / (2 if shape == "dent" else 1)
    load_point, mouth = np.sqrt(shorter * longer)
    return {"K": np.sqrt(release / (1 - POISSON**2)), "load_point": load_point, "mouth": mouth}


def _solve(shape: str, crack: float, length: float, flat: float) -> Floats:
    behind, ahead = (np.geomspace(_TIP_CELL, reach, 13) for reach in (crack, 1 - crack))
    x = _with_middles([*(crack - behind[::-1]), crack, *(crack + ahead)])
    y = _with_middles([0, *np.geomspace(_TIP_CELL, flat / 2, 9), *np.geomspace(flat / 2, length / 2, 11)[1:]])
    number = np.arange(1, x.size * y.size + 1).reshape(x.size, y.size)
    nodes = [(i, j) for i, j in product(range(x.size), range(y.size)) if not (i % 2 and j % 2)]
    lines = ["*NODE, NSET=EVERY", *(f"{number[i, j]}, {x[i]:.12f}, {y[j]:.12f}" for i, j in nodes)]
    lines.append("*ELEMENT, TYPE=CPE8R, ELSET=CELLS")
    for cell, (i, j) in enumerate(product(range(0, x.size - 1, 2), range(0, y.size - 1, 2)), start=1):
        lines.append(", ".join(map(str, [cell, *(number[i + di, j + dj] for di, dj in _QUAD8)])))
    lines += [
        "*MATERIAL, NAME=M",
        "*ELASTIC",
        f"1, {POISSON}",
        "*SOLID SECTION, ELSET=CELLS, MATERIAL=M",
        "1",
    ]
    lines += ["*BOUNDARY", *(f"{node}, 2, 2" for node in number[x.size // 2 :, 0])]
    lines += [f"{node}, 1, 1" for node in (number[-1] if shape == "dent" else [number[x.size // 2 + 4, 0]])]

    forces, end = np.zeros((number.size + 1, 2)), number[:, -1]
    if shape == "senb":
        pressed = y < flat / 2 + 1e-9
        forces[number[-1, pressed], 0] = -_shares(y[pressed], np.ones(pressed.sum())) / 2
        forces[end, 0] = _shares(x, x * (1 - x)) / 2
    elif shape == "clamped":
        lines += ["*EQUATION", *(f"2\n{node}, 2, 1, {end[0]}, 2, -1" for node in end[1:])]
        forces[end[0], 1] = 1
    else:
        forces[end, 1] = _shares(x, np.ones(x.size)) / (2 if shape == "dent" else 1)
    lines += ["*STEP", "*STATIC", "*CLOAD"]
    lines += [f"{node}, {axis + 1}, {forces[node, axis]:.12e}" for node, axis in np.argwhere(forces)]
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "grid.inp")
        deck.write_text(
            "\n".join([*lines, "*NODE PRINT, NSET=EVERY", "U", "*END STEP", ""]), encoding="utf-8"
        )
        run_calculix(deck, threads=1)
        printed = np.loadtxt(deck.with_suffix(".dat"), skiprows=3)
    work = np.sum(forces[printed[:, 0].astype(int)] * printed[:, 1:3])
    return np.array([(4 if shape == "dent" else 2) * work, 2 * printed[0, 2]])


def _with_middles(corners: list[float]) -> Floats:
    return np.interp(np.arange(2 * len(corners) - 1) / 2, np.arange(len(corners)), corners)


def _shares(positions: Floats, traction: Floats) -> Floats:
    """The nodal forces of a traction along one edge, with a sum of 1."""
    forces = np.zeros(positions.size)
    for start, end in pairwise(range(0, positions.size, 2)):
        forces[start : end + 1] += (
            (positions[end] - positions[start]) * _EDGE_MASS @ traction[start : end + 1]
        )
    return forces / forces.sum()
