"""Tensile properties and fits against the published table and against closed forms."""

import math
import tempfile
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

import numpy as np

from crackfront.materials.tensile.curve import read_tensile
from crackfront.materials.tensile.fits import make_fits
from crackfront.validation.check import Check, Comparison, Kind

_PAPER = "Huh, Kim and Yoon (2006), Table 1"
# Modulus, proof stress and tensile strength in MPa; then alpha and n of fit D, and of fit E.
_TABLE_1 = {500: (160e3, 142, 448, 2.25, 4.68, 2.25, 5.91), 700: (140e3, 105, 273, 2.67, 5.02, 2.67, 6.79)}


def _table_1() -> Iterator[Comparison]:
    """The stand-in curves were built through the printed properties, so this checks the analysis, not them."""
    for celsius, (modulus, proof, tensile, *laws) in _TABLE_1.items():
        source = resources.files("crackfront.validation.data") / f"ss316_{celsius}C_reconstructed.csv"
        with resources.as_file(source) as path:
            test = read_tensile(path)
        fits = make_fits(test).fits
        pairs = {
            "modulus": (modulus, test.modulus),
            "proof stress": (proof, test.proof_stress),
            "tensile strength": (tensile, test.tensile_strength),
        }
        for name, alpha, n in zip("DE", laws[::2], laws[1::2], strict=True):
            pairs |= {
                f"fit {name} alpha": (alpha, fits[name].law.alpha),
                f"fit {name} n": (n, fits[name].law.n),
            }
        for name, (printed, ours) in pairs.items():
            yield Comparison(f"{celsius} C stand-in curve, {name}", _PAPER, printed, ours or math.nan, 0.01)


def _exact_law() -> Iterator[Comparison]:
    """A true curve that is Ramberg-Osgood: every objective returns it, and it necks where Considere says."""
    modulus, sigma_0, n = 200e3, 300.0, 7.0
    stress = np.linspace(0, sigma_0 * (0.3 / 0.002) ** (1 / n), 3000)
    strain = stress / modulus + 0.002 * (stress / sigma_0) ** n
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exact.csv")
        np.savetxt(path, np.column_stack([strain, stress]), header="true_strain[-] true_stress[MPa]")
        test = read_tensile(path)
    # d(stress)/d(strain) = stress gives n eps_p + stress/E = 1.
    necking = np.interp(1, n * (strain - stress / modulus) + stress / modulus, strain)
    yield Comparison(
        "uniform strain", "Considere", math.expm1(necking), test.uniform_strain or math.nan, 0.005
    )
    for objective in ("log", "stress", "strain"):
        for name in "ABC":
            law = make_fits(test, objective).fits[name].law
            offset = float(law.plastic_strain(sigma_0, test.modulus))
            yield Comparison(f"fit {name} ({objective}), n", "the law itself", n, law.n, 0.005)
            yield Comparison(
                f"fit {name} ({objective}), plastic strain at 300 MPa", "the law itself", 0.002, offset, 0.01
            )


CHECKS = (
    Check("Tensile properties and fits D, E", _table_1, Kind.CONSISTENCY),
    Check("Fits A-C of an exact law", _exact_law, Kind.CONSISTENCY),
)
