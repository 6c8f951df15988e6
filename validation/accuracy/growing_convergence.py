"""How far the default replay lies from a refined one, row by row.

Run with `python -m crackfront.validation.accuracy.growing_convergence`; it takes about ten minutes.
The crack grows by 4 mm, as in the `both_slow` run of growing.csv. At the higher load the ligament yields through; at
the lower, yielding stays near the tip.
Errors are of the elastic and plastic slopes together, in percent: that sum is what a reduction takes off.
"""

from dataclasses import replace

from crackfront.analyses.crack_series import Solving
from crackfront.common.arrays import Floats
from crackfront.creep.partitions.growing import Growing, Resolution
from crackfront.creep.partitions.solved import Solved
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.series import with_solid_functions
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.specimen import State
from crackfront.validation.checks.growing import material, recorded, solid_slopes

_RUN = "both_slow"
_ROWS = [0, 1, 2, 3, 7, 15]
_FINER = Solving(replace(FOR_SLOPES, wedges=24, layers=8))
# The state, the grooves, the loads, and the refined replay.
_CASES: list[tuple[State, float, tuple[float, ...], Growing]] = [
    ("plane_strain", 0.0, (12_000, 18_000), Growing(resolution=Resolution(0.04))),
    ("3d", 0.2, (10_000, 14_500), Growing(_FINER, Resolution(0.15))),
]


def loaded_to(load: float, groove: float) -> Growth:
    test = recorded(_RUN)
    specimen = replace(test.setup.specimen, side_groove=groove)
    return replace(test, setup=replace(test.setup, specimen=specimen, load=load))


def main() -> None:
    tried: dict[str, Growing | Solved] = {
        "default": Growing(),
        "cells of 0.25 mm": Growing(resolution=Resolution(0.25)),
        "loaded afresh": Solved(),
    }
    print("growth, mm:", *recorded(_RUN).rates["crack_extension_mm"].iloc[_ROWS].round(3))
    for state, groove, loads, refined in _CASES:
        for load in loads:
            truth = _slopes(refined, loaded_to(load, groove), state)
            for name, partition in tried.items():
                errors = 100 * (_slopes(partition, loaded_to(load, groove), state) / truth - 1)
                print(
                    f"{state:12} {load:6g} N {name:23}", *(f"{error:+7.1f}" for error in errors), flush=True
                )
    for name, density, cuts in (
        ("as checked", replace(FOR_SLOPES, layers=4), 1),
        ("finer", _FINER.density, 1),
        ("finer, in thirds", _FINER.density, 3),
    ):
        *_, (_, theirs, ours) = solid_slopes(density, cuts)
        print(
            f"plastic slopes over growing_3d.csv's, {name:16}",
            *(f"{gap:+7.1f}" for gap in 100 * (ours / theirs - 1)),
        )


def _slopes(partition: Growing | Solved, test: Growth, state: State) -> Floats:
    (found,) = partition.slopes([with_solid_functions(test, 5, None)], material(_RUN), state)
    return (found.elastic + found.plastic)[_ROWS]


if __name__ == "__main__":
    main()
