"""The slopes from a replay of the test: one crack that grows through material which has yielded and crept.

At the default resolution in 3D, the elastic and plastic slopes together are within about 2 % of a refined replay's once
the ligament yields, and up to 5 % high while yielding stays near the tip. In the first 0.1 mm they may be 45 % off.
"""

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
from crackfront.common.machine.parallel import has_executor, run_all
from crackfront.common.machine.processes import alone, launched_world, on_root
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.partitions.overlay import at_recorded_gauge, lay_over
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.record.trends import crossing_times
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import PRESETS
from crackfront.postprocess.results import FLAGS, LARGE_OPENING, Replay
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State

# The longest cell, of the ligament or of half the span if that is less. From accuracy/growing_convergence.py.
_CELL = {"plane_strain": 0.01, "plane_stress": 0.01, "3d": 0.02}
# Of the longest. The plastic part bends most while the tip leaves its first place.
_FIRST_CELL, _CELL_GROWTH = 0.3, 0.1
# The node at the tip holds down a sixth of the cell behind it, its weight in Simpson's rule. Left so, the crack acts
# that much shorter than it is, which is the error of first order in the cell once the ligament yields.
_LEAD = 1 / 6
_FEWEST_CELLS, _MOST_CELLS = 3, 400
_LEAST_GROWTH = 0.125  # of the longest cell
_SHORTEST_CHORD = 1e-6  # mm
_LEAST_INTERVAL = 1e-7  # of the test: a crack that jumps still takes some time


@dataclass(frozen=True)
class Resolution:
    """The longest `cell` in mm, by default to suit the specimen, and the fewest `steps` to release one.

    `plain` takes even cells and no lead, as other codes do, so that their results can be met cell for cell.
    """

    cell: float | None = None
    steps: int = 2
    plain: bool = False

    @property
    def lead(self) -> float:
        return 0.0 if self.plain else _LEAD

    def cell_for(self, specimen: Specimen, state: State) -> float:
        return self.cell or _CELL[state] * min(specimen.ligament, specimen.span / 2)

    def shares(self, cells_long: float) -> Floats:
        """Where the cells end, from 0 to 1, on a path that is as long as so many of the longest."""
        sizes = np.minimum(_FIRST_CELL + _CELL_GROWTH * np.arange(2 * _MOST_CELLS) + self.plain, 1.0)
        ends = np.append(0.0, sizes.cumsum())
        ends = ends[: 1 + max(int(np.searchsorted(ends, cells_long - 1e-6)), _FEWEST_CELLS)]
        return ends / ends[-1]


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
        histories = [crack_history(test, self.resolution, state) for test in tests]
        replays = _replays(tests, histories, material, state, self.solving)
        return [
            _slopes(test, material.stronger(test.setup.strength), state, history, replay)
            if history and replay
            else _not_replayed(test, self.resolution.cell_for(test.setup.specimen, state))
            for test, history, replay in zip(tests, histories, replays, strict=True)
        ]


def _not_replayed(test: Growth, cell: float) -> Slopes:
    blank, grown = np.nan * test.crack_lengths, test.crack_lengths.max() - test.setup.specimen.crack_length
    doubt = warning(
        "rows-without-c-star",
        f"The crack grew by {grown:.2g} mm, too little to replay in cells of {cell:.3g} mm. "
        "Set a smaller growing_cell in [ccg], in mm.",
    )
    return Slopes(blank, blank, blank, blank, "too little growth to replay", (doubt,))


def _slopes(test: Growth, material: Material, state: State, history: CrackHistory, replay: Replay) -> Slopes:
    """J_p is the table's, for a crack loaded afresh: a growing one has no J."""
    setup, lengths = test.setup, test.crack_lengths
    rows = replay.table.drop_duplicates("crack_length_mm", keep="last")
    solved = rows["crack_length_mm"].to_numpy()
    # A measured rate is a mean over its points, and the plastic part bends sharply at first: so take chords.
    points = np.clip(test.points["crack_length_mm"].to_numpy(), solved[0], history.lengths[-1])
    points[points > solved[-1] + 1e-9] = np.nan
    start, end = points[: lengths.size], points[-lengths.size :]
    end = np.where(abs(end - start) < _SHORTEST_CHORD, start + _SHORTEST_CHORD, end)

    def slope(values: pd.Series) -> Floats:
        if len(solved) < 2:
            return np.nan * lengths
        spline = scipy.interpolate.CubicSpline(solved, values)
        return (spline(end) - spline(start)) / (end - start)

    gauge, recorded = setup.measured.measure, at_recorded_gauge(setup, material, state, rows)
    overlay = lay_over(test, material, state, replay, float(np.diff(history.lengths).max()))
    return Slopes(
        slope(rows[f"{gauge} elastic"]),
        slope(rows[f"{gauge} plastic"]),
        table_slopes(setup, material, state, lengths).plastic_j,
        slope(recorded["elastic_mm"] + recorded["plastic_mm"]),
        "beyond the crack length that the replay reached",
        (*_doubts(test, material, replay), *overlay.findings),
        overlay,
    )


def crack_history(test: Growth, resolution: Resolution, state: State) -> CrackHistory | None:
    """Along the best non-falling fit to the thinned record; None if that hardly grows."""
    specimen, start = test.setup.specimen, test.record.hold_start
    hours = np.append(0.0, (test.points["time_h"] - start).clip(lower=0))
    crack = np.append(specimen.crack_length, test.points["crack_length_mm"])
    crack = scipy.optimize.isotonic_regression(crack).x.clip(min=specimen.crack_length).round(9)
    crack[0] = min(crack[0], round(specimen.crack_length, 9))
    growth, size = crack[-1] - crack[0], resolution.cell_for(specimen, state)
    if growth < _LEAST_GROWTH * size:
        return None
    if (cells := math.ceil(growth / size - 1e-6)) > _MOST_CELLS:
        step = 10.0 ** (math.floor(math.log10(growth / _MOST_CELLS)) - 1)  # rounded up, to two digits
        raise AnalysisError(
            f"{growth:.3g} mm of growth would take {cells} cells of {size:.3g} mm. "
            f"Set growing_cell in [ccg] to {step * math.ceil(growth / _MOST_CELLS / step):.2g} or more."
        )
    lengths = crack[0] + growth * resolution.shares(growth / size)
    lengths[-1], places = crack[-1], np.arange(len(lengths))
    passed = np.interp(np.arange(places[-1] * resolution.steps + 1) / resolution.steps, places, lengths)
    apart = _LEAST_INTERVAL * hours[-1] * np.arange(len(passed))
    times = np.maximum.accumulate(crossing_times(hours, crack, passed) - apart) + apart
    return CrackHistory(tuple(lengths.tolist()), tuple(times.tolist()), resolution.lead)


def _replays(
    tests: Sequence[Growth],
    histories: Sequence[CrackHistory | None],
    material: Material,
    state: State,
    solving: Solving,
) -> list[Replay | None]:
    """The tests share the cores, the longest first. A replay alone takes them all, and tells how it stands."""
    settings = Settings(state, "incremental", density=solving.density if state == "3d" else PRESETS["normal"])
    wanted = {number: history for number, history in enumerate(histories) if history}
    order = sorted(wanted, key=lambda number: -wanted[number].cells)
    tasks = [partial(_replay, tests[number].setup, material, settings, wanted[number]) for number in order]
    workers = solving.sharing(tests[0].setup.specimen, state, sum(each.cells for each in wanted.values()))
    if has_executor() or min(workers, len(tasks)) > 1 or (len(tasks) > 1 and launched_world()):
        found = run_all(
            [partial(task, threads=1) for task in tasks],
            workers,
            lambda count: solving.progress(count / len(tasks), f"{count} of {len(tasks)} tests replayed"),
        )
    else:
        found = [on_root(launched_world(), partial(alone, partial(task, solving.progress))) for task in tasks]
    return [dict(zip(order, found, strict=True)).get(number) for number in range(len(tests))]


def _replay(
    setup: Setup,
    material: Material,
    settings: Settings,
    history: CrackHistory,
    progress: Progress = no_progress,
    threads: int | None = None,
) -> Replay:
    from crackfront.analyses.growing_crack import grow_crack  # the FE stack loads only here
    from crackfront.solvers.stepping import StoppedError

    def named(share: float, text: str) -> None:
        progress(share, f"{setup.name}, {text}")

    gauges = sorted({setup.measured.measure, setup.recorded.measure})
    material = material.stronger(setup.strength)
    try:
        return grow_crack(setup.specimen, material, settings, setup.load, history, gauges, named, threads)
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
