"""Eta factors for C* from finite element creep, beside the recalled ones.

`python -m crackfront.validation.eta_table` prints the table in docs/creep-hold.md.
"""

from dataclasses import replace

from crackfront.creep.parameters import Gauge, c_star, default_eta
from crackfront.materials.laws import Norton, RambergOsgood
from crackfront.specimens.epri import uncracked_stretch
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import CCT, CT, PLANE_STATES, respond, stand_in_steel

_EXPONENTS = (5, 10)


def etas(specimen: Specimen, state: State, exponent: float) -> dict[Gauge, float]:
    """The eta with which the test formula gives the domain integral, for each displacement a test may hold."""
    norton, load = Norton(1e-6 / 100**exponent, exponent), specimen.reference_load(100.0, state)
    steady = respond(
        specimen, replace(stand_in_steel(), creep=norton), state, [load], hold_times=[1.0]
    ).steady_creep
    rates: dict[Gauge, float] = {"load_line": steady["opening_rate_mm_per_h"]}
    if specimen.kind == "cct":
        plate = uncracked_stretch(specimen, RambergOsgood(1.0, norton.A, exponent), 1.0, state, load)
        rates = {"load_line": steady["load_point_rate_mm_per_h"] - plate, "opening": rates["load_line"]}
    return {
        gauge: steady["c_star_N_per_mm_h"]
        / c_star(specimen, load, specimen.crack_length, rate, exponent, gauge=gauge, eta=1.0)
        for gauge, rate in rates.items()
    }


def main() -> None:
    columns = [(state, exponent) for state in PLANE_STATES for exponent in _EXPONENTS]
    print(
        "| specimen, displacement | a/W | recalled |",
        *(f"{s.replace('_', ' ')}, m = {m} |" for s, m in columns),
    )
    print("|---|" + "--:|" * (len(columns) + 2))
    for base, ratios in ((CT, (0.45, 0.5, 0.6, 0.7)), (CCT, (0.3, 0.5, 0.7))):
        specimens = [base.with_crack(ratio * base.span) for ratio in ratios]
        found = [[etas(specimen, *column) for column in columns] for specimen in specimens]
        for gauge in found[0][0]:
            for specimen, row in zip(specimens, found, strict=True):
                name, recalled = (
                    f"{base.label}, {gauge.replace('_', ' ')}",
                    default_eta(specimen, specimen.crack_length),
                )
                print(
                    f"| {name} | {specimen.crack_ratio:g} | {recalled:.2f} |",
                    *(f"{eta[gauge]:.2f} |" for eta in row),
                )


if __name__ == "__main__":
    main()
