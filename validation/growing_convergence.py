"""How the plastic rate of a replay depends on its cells and steps, row by row.

Run with `python -m crackfront.validation.growing_convergence`; it takes about two minutes. The record is the
`both_slow` run of growing.csv, whose plastic share is the largest. Errors are in percent of the finest replay.
"""

from dataclasses import replace

from crackfront.creep.partitions.growing import Resolution
from crackfront.creep.partitions.solved import Solved
from crackfront.creep.reduction.rates import reduce_tests
from crackfront.validation.checks.growing import recorded, reduced

_RUN = "both_slow"
_FINEST = Resolution(0.03125, 4)
_TRIED = [
    *(Resolution(cell, 4) for cell in (0.5, 0.25, 0.125, 0.0625)),
    Resolution(0.25, 1),
    Resolution(0.25, 16),
]
_ROWS = [1, 2, 3, 4, 8, 16]


def main() -> None:
    finest = reduced(_RUN, _FINEST)
    found = {f"{each.cell:g} mm, {each.steps} steps": reduced(_RUN, each) for each in _TRIED}
    found["loaded afresh"] = reduce_tests(
        [recorded(_RUN)], replace(finest.route, partition=Solved()), finest.rules
    )
    print("growth, mm:", *finest.rates["crack_extension_mm"][_ROWS].round(3))
    for name, reduction in found.items():
        for label, column in (("plastic rate", "plastic_rate_mm_per_h"), ("C*", "c_star_N_per_mm_h")):
            errors = 100 * (reduction.rates[column] / finest.rates[column] - 1)[_ROWS]
            print(f"{name:20} {label:13}", *(f"{error:+7.1f}" for error in errors))


if __name__ == "__main__":
    main()
