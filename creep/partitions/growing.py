"""The slopes from a replay of the test: one crack that grows through material which has yielded and crept."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.analyses.crack_series import Solving
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, without_remedy
from crackfront.common.findings import Finding, warning
from crackfront.common.processes import alone, launched_world, on_root
from crackfront.creep.partitions.overlay import at_recorded_gauge, lay_over
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.record.trends import crossing_times
from crackfront.materials.laws import Material
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import PRESETS
from crackfront.postprocess.results import FLAGS, LARGE_OPENING, Replay
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State

# Of the ligament, or of half the span if that is less. From validation/growing_convergence.py.
_CELL = 0.01
_FEWEST_CELLS, _MOST_CELLS = 3, 400
_LEAST_GROWTH = 0.25  # of a cell
_SHORTEST_CHORD = 1e-6  # mm
_LEAST_INTERVAL = 1e-7  # of the test: a crack that jumps still takes some time


@dataclass(frozen=True)
class Resolution:
    """The longest `cell` in mm, by default to suit the specimen, and the fewest `steps` to release one."""

    cell: float | None = None
    steps: int = 4

    def cell_for(self, specimen: Specimen) -> float:
        return self.cell or _CELL * min(specimen.ligament, specimen.span / 2)


@dataclass(frozen=True)
class Growing:
    solving: Solving = field(default_factory=Solving)
    resolution: Resolution = field(default_factory=Resolution)

    name = "growing"
    label = "finite elements with a growing crack"
    is_solved = True
    method = (
        "The elastic and plastic rates are da/dt times the slopes, over the crack length, of those parts of the "
        "displacement of a finite element model. Its crack grows as the record's did."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        return [_slopes(test, material, state, self.solving, self.resolution) for test in tests]


def _slopes(
    test: Growth, material: Material, state: State, solving: Solving, resolution: Resolution
) -> Slopes:
    """J_p is the table's, for a crack loaded afresh: a growing one has no J."""
    setup, lengths = test.setup, test.crack_lengths
    history = crack_history(test, resolution)
    if history is None:
        blank = np.full(lengths.size, np.nan)
        doubt = warning(
            "rows-without-c-star",
            f"The crack grew by {lengths.max() - setup.specimen.crack_length:.2g} mm, too little to replay in cells "
            f"of {resolution.cell_for(setup.specimen):.3g} mm. Set a smaller growing_cell in [ccg], in mm.",
        )
        return Slopes(blank, blank, blank, blank, "too little growth to replay", (doubt,))
    replay = _replay(test, material, state, solving, history)
    rows = replay.table.drop_duplicates("crack_length_mm", keep="last")
    solved = rows["crack_length_mm"].to_numpy()
    # A measured rate is a mean over its points, and the plastic part bends sharply at first: so take chords.
    points = np.clip(test.points["crack_length_mm"].to_numpy(), solved[0], history.end)
    points[points > solved[-1] + 1e-9] = np.nan
    start, end = points[: lengths.size], points[-lengths.size :]
    end = np.where(abs(end - start) < _SHORTEST_CHORD, start + _SHORTEST_CHORD, end)

    def slope(values: pd.Series) -> Floats:
        if len(solved) < 2:
            return np.nan * lengths
        spline = scipy.interpolate.CubicSpline(solved, values)
        return (spline(end) - spline(start)) / (end - start)

    gauge, recorded = setup.measured.measure, at_recorded_gauge(setup, material, state, rows)
    overlay = lay_over(test, material, state, replay, (history.end - solved[0]) / history.cells)
    return Slopes(
        slope(rows[f"{gauge} elastic"]),
        slope(rows[f"{gauge} plastic"]),
        table_slopes(setup, material, state, lengths).plastic_j,
        slope(recorded["elastic_mm"] + recorded["plastic_mm"]),
        "beyond the crack length that the replay reached",
        (*_doubts(test, material, replay), *overlay.findings),
        overlay,
    )


def crack_history(test: Growth, resolution: Resolution) -> CrackHistory | None:
    """Along the best non-falling fit to the thinned record; None if that hardly grows."""
    specimen, start = test.setup.specimen, test.record.hold_start
    hours = np.append(0.0, (test.points["time_h"] - start).clip(lower=0))
    crack = np.append(specimen.crack_length, test.points["crack_length_mm"])
    crack = scipy.optimize.isotonic_regression(crack).x.clip(min=specimen.crack_length).round(9)
    crack[0] = min(crack[0], round(specimen.crack_length, 9))
    growth, size = crack[-1] - crack[0], resolution.cell_for(specimen)
    if growth < _LEAST_GROWTH * size:
        return None
    cells = max(math.ceil(growth / size - 1e-6), _FEWEST_CELLS)
    if cells > _MOST_CELLS:
        step = 10.0 ** (math.floor(math.log10(growth / _MOST_CELLS)) - 1)  # rounded up, to two digits
        raise AnalysisError(
            f"{growth:.3g} mm of growth would take {cells} cells of {size:.3g} mm. "
            f"Set growing_cell in [ccg] to {step * math.ceil(growth / _MOST_CELLS / step):.2g} or more."
        )
    times = crossing_times(hours, crack, np.linspace(crack[0], crack[-1], cells * resolution.steps + 1))
    apart = _LEAST_INTERVAL * hours[-1] * np.arange(len(times))
    return CrackHistory(
        float(crack[-1]), (np.maximum.accumulate(times - apart) + apart).tolist(), resolution.steps
    )


def _replay(
    test: Growth, material: Material, state: State, solving: Solving, history: CrackHistory
) -> Replay:
    from crackfront.analyses.growing_crack import grow_crack  # the FE stack loads only here
    from crackfront.solvers.stepping import StoppedError

    setup = test.setup
    settings = Settings(state, "incremental", density=solving.density if state == "3d" else PRESETS["normal"])
    gauges = sorted({setup.measured.measure, setup.recorded.measure})

    def progress(share: float, text: str) -> None:
        solving.progress(share, f"{setup.name}, {text}")

    task = partial(grow_crack, setup.specimen, material, settings, setup.load, history, gauges, progress)
    try:
        return on_root(launched_world(), partial(alone, task))
    except StoppedError as error:
        cause = without_remedy(error)
        raise AnalysisError(f"The replay of {setup.name} did not get as far as growth: {cause}.") from None


def _doubts(test: Growth, material: Material, replay: Replay) -> list[Finding]:
    found, rows = [], replay.table
    if not material.creeps:
        found.append(
            warning(
                "replay-without-creep",
                "The material has no creep law, so the crack was grown in plasticity alone. Creep would relax its tip, "
                "and lower the plastic rate of the early rows. Add norton to [material].",
            )
        )
    if replay.stopped:
        found.append(
            warning(
                "rows-without-c-star",
                f"The replay ends at a crack of {rows['crack_length_mm'].iloc[-1]:.4g} mm, since {replay.stopped}. "
                "Later rows have no C*.",
            )
        )
    is_large = rows[f"{test.setup.measured.measure} total"] > LARGE_OPENING * test.setup.specimen.span
    if is_large.any():
        first = rows["crack_length_mm"][is_large].iloc[0]
        found.append(
            warning(
                "model-out-of-range",
                f"In the replay, from a crack of {first:.4g} mm, {FLAGS['large_displacement']}.",
            )
        )
    if replay.beyond_table:
        found.append(warning("model-out-of-range", f"In the replay, {FLAGS['beyond_table']}."))
    return found
