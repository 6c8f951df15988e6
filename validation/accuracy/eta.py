"""Eta factors for C* from finite element creep, beside the usual ones.

`python -m crackfront.validation.accuracy.eta` prints the table in docs/methods/creep-hold.md, and with the argument
`shipped` that in docs/reference/specimens.md.
"""

import sys
from dataclasses import replace

import numpy as np

from crackfront.creep.reduction.parameters import c_star, computed_eta
from crackfront.materials.constitutive.laws import Norton
from crackfront.meshing.density import Density
from crackfront.specimens.h_functions import plane_functions
from crackfront.specimens.specimen import Gauge, Specimen, State
from crackfront.validation.checks.models import (
    CCT,
    CLAMPED,
    CT,
    DENT,
    PINNED,
    PLANE_STATES,
    SENB,
    respond,
    stand_in_steel,
)

_EXPONENTS = (5, 10)


def etas(
    specimen: Specimen, state: State, exponent: float, density: Density | str = "normal"
) -> dict[Gauge, float]:
    """The eta with which the test formula gives the domain integral, for each displacement a test may hold."""
    norton, load = Norton(1e-6 / 100**exponent, exponent), specimen.reference_load(100.0, state)
    steady = respond(
        specimen, replace(stand_in_steel(), creep=norton), state, [load], hold_times=[1.0], density=density
    ).steady_creep
    found = {}
    for gauge in (each for each in specimen.gauges.values() if not each.arm):
        rate = steady[f"{gauge.measure}_rate_mm_per_h"]
        rate -= specimen.uncracked_stretch(norton.rate, state, load) if gauge.spans_plate else 0.0
        plain = c_star(specimen, load, specimen.crack_length, rate, exponent, gauge=gauge, eta=1.0)
        found[gauge] = steady["c_star_N_per_mm_h"] / plain
    return found


def main() -> None:
    columns = [(state, exponent) for state in PLANE_STATES for exponent in _EXPONENTS]
    print(
        "| specimen, displacement | a/W | usual η |",
        *(f"{s.replace('_', ' ')}, m = {m} |" for s, m in columns),
    )
    print("|---|" + "--:|" * (len(columns) + 2))
    for base, ratios in ((CT, (0.45, 0.5, 0.6, 0.7)), (CCT, (0.3, 0.5, 0.7))):
        specimens = [base.with_crack(ratio * base.span) for ratio in ratios]
        found = [[etas(specimen, *column) for column in columns] for specimen in specimens]
        for gauge in found[0][0]:
            for specimen, row in zip(specimens, found, strict=True):
                name, recalled = f"{base.label}, {gauge.label}", specimen.recalled_eta(specimen.crack_length)
                print(
                    f"| {name} | {specimen.crack_ratio:g} | {recalled:.2f} |",
                    *(f"{eta[gauge]:.2f} |" for eta in row),
                )


def print_shipped() -> None:
    """Each cell holds plane strain, then plane stress."""
    ratios = np.array([0.2, 0.3, 0.4, 0.5, 0.6, 0.7])
    print(
        "| specimen | gauge | m | a/W",
        " | ".join(map(str, ratios)),
        "|\n|---|---|" + "--:|" * (len(ratios) + 1),
    )
    for specimen in (CT, CCT, SENB, PINNED, CLAMPED, DENT):
        for gauge in (specimen.gauges["load_line"], specimen.gauges["mouth"]):
            for exponent in _EXPONENTS:
                by_state = []
                for state in PLANE_STATES:
                    table = plane_functions(specimen, state)
                    # The C(T)'s opening is on its load line, so its mouth has no formula of its own.
                    used = specimen.gauges["load_line"] if gauge.arm else gauge
                    eta = computed_eta(specimen, ratios * specimen.span, exponent, used, state, table)
                    _, h2, h3 = table(ratios.clip(table.ratios[0]), exponent)
                    by_state.append(eta * h3 / h2 if gauge.arm else eta)
                cells = ["" if np.isnan(a) else f"{a:.2f}, {b:.2f}" for a, b in zip(*by_state, strict=True)]
                print("|", " | ".join([specimen.name, gauge.label, str(exponent), *cells]), "|")


if __name__ == "__main__":
    print_shipped() if sys.argv[1:] == ["shipped"] else main()
