"""Eta factors for C* from finite element creep, beside the recalled ones.

`python -m crackfront.validation.eta_table` prints the table in docs/creep-hold.md.
"""

from dataclasses import replace

from crackfront.creep.parameters import c_star
from crackfront.materials.laws import Norton
from crackfront.specimens.specimen import Gauge, Specimen, State
from crackfront.validation.checks.models import CCT, CT, PLANE_STATES, respond, stand_in_steel

_EXPONENTS = (5, 10)


def etas(specimen: Specimen, state: State, exponent: float) -> dict[Gauge, float]:
    """The eta with which the test formula gives the domain integral, for each displacement a test may hold."""
    norton, load = Norton(1e-6 / 100**exponent, exponent), specimen.reference_load(100.0, state)
    steady = respond(
        specimen, replace(stand_in_steel(), creep=norton), state, [load], hold_times=[1.0]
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
        "| specimen, displacement | a/W | recalled |",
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


if __name__ == "__main__":
    main()
