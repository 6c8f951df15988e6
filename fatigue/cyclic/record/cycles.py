"""The table of cycles, and how each cycle of a raw record is measured for it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.record.cleaning import before_break, despiked
from crackfront.fatigue.cyclic.record.holds import Hold, find_hold
from crackfront.fatigue.cyclic.record.loops import FEWEST_SAMPLES, Loop
from crackfront.fatigue.cyclic.record.signals import Signals, Span
from crackfront.fatigue.cyclic.record.splitting import split_cycles

_METAL_MODULI = (5e3, 1e6)  # MPa; a factor of 100 in strain takes any metal outside
LARGEST_STRAIN_RANGE = 0.3


@dataclass(frozen=True)
class Cycles:
    """One row of `table` for each cycle; `loops` and tensile `holds` by cycle number. Modulus in MPa.

    Where no area is known (`in_force`), the stress columns hold force in N, and `worded` names them so.
    `findings` are those of reading alone, and `notes` say which column was read as what.
    """

    table: pd.DataFrame
    loops: dict[int, Loop]
    holds: dict[int, Hold]
    modulus: float | None
    findings: list[Finding]
    in_force: bool = False
    notes: list[str] = field(default_factory=list)

    def worded(self, text: str) -> str:
        """A column's name, a label or a sentence as the user must see it."""
        if not self.in_force:
            return text
        return text.replace("stress", "force").replace("Stress", "Force").replace("MPa", "N")

    def row(self, cycle: int) -> dict[str, Any]:
        """One logged cycle, under the names that the user sees."""
        return self.table[self.table["cycle"] == cycle].rename(columns=self.worded).to_dict("records")[0]


def reduce_record(signals: Signals, modulus: float | None = None, *, peaks_only: bool = False) -> Cycles:
    """Measure every complete cycle. Without a modulus, the unloading slope of the early loops serves.

    The plastic strain range is the change of strain - stress/E between the points where the strain leaves
    its two limits, so it includes the creep strain of any hold. `peaks_only` is for a record whose strain or
    stress has no known scale, and so gives nothing of the loop but its two peaks.
    """
    cleaned, strays = despiked(signals)
    cleaned, stress_left = before_break(cleaned)
    spans, findings = split_cycles(cleaned)
    if strays:
        findings.append(
            note("stray-samples", f"{strays} single stray sample(s) were replaced by a neighbour's value.")
        )
    loops = {
        cycle: Loop(span.signals.strain[span.loop], span.signals.stress[span.loop])
        for cycle, span in spans.items()
    }
    modulus = None if peaks_only else _checked_modulus(list(loops.values()), modulus, findings)
    rows, holds = [], {}
    for cycle, span in spans.items():
        row, hold = _measure(span, modulus or np.nan)
        shape = {"loop_energy_MJ_per_m3": loops[cycle].energy, "cusp_depth": loops[cycle].cusp_depth()}
        rows.append({"cycle": cycle} | row | shape)
        if span.signals.crack_length is not None:
            rows[-1]["crack_length_mm"] = np.fmax.reduce(span.signals.crack_length[span.loop])
        if hold:
            holds[cycle] = hold
    if stress_left is not None:
        # The counter's last step is in its own counts, which may be finer than cycles.
        last, span = max(spans), spans[max(spans)]
        ahead = 0.0
        if cleaned.cycle is not None and span.signals.cycle is not None:
            counted = span.signals.cycle[span.second]
            ahead = (cleaned.cycle[-1] - counted) * min(last / max(counted, 1), 1)
        rows.append({"cycle": last + max(round(ahead), 1), "max_stress_MPa": stress_left})
        findings.append(
            note(
                "specimen-broke",
                f"The specimen broke in cycle {rows[-1]['cycle']}; its row holds the stress left.",
            )
        )
    if peaks_only:
        peaks = pd.DataFrame(rows).filter(["cycle", "max_stress_MPa", "min_stress_MPa", "crack_length_mm"])
        return Cycles(with_derived_columns(peaks), {}, {}, None, findings)
    table = with_derived_columns(pd.DataFrame(rows))
    if "loop_energy_MJ_per_m3" not in table:
        findings.append(
            note(
                "few-samples-in-loops",
                f"The loops have under {FEWEST_SAMPLES} samples each: no loop energy or cusp is given.",
            )
        )
    return Cycles(table, loops, holds, modulus, findings)


def with_derived_columns(table: pd.DataFrame) -> pd.DataFrame:
    """Add amplitudes, means and accumulated strain where the table allows, and drop empty columns."""
    table = table.dropna(axis="columns", how="all").copy()
    for quantity, unit in (("stress", "_MPa"), ("strain", "")):
        if {f"max_{quantity}{unit}", f"min_{quantity}{unit}"} <= set(table):
            high, low = table[f"max_{quantity}{unit}"], table[f"min_{quantity}{unit}"]
            table[f"{quantity}_amplitude{unit}"] = (high - low) / 2
            table[f"mean_{quantity}{unit}"] = (high + low) / 2
    # Each row stands for the unlogged cycles before it too.
    elapsed = np.diff(table["cycle"], prepend=0)
    for total, column, factor in (
        ("accumulated_strain", "strain_amplitude", 4),
        ("accumulated_plastic_strain", "plastic_strain_range", 2),
    ):
        if column in table:
            table[total] = np.cumsum(factor * elapsed * table[column].interpolate(limit_direction="both"))
    leading = ["cycle", "max_stress_MPa", "min_stress_MPa", "stress_amplitude_MPa", "mean_stress_MPa"]
    return table[
        [name for name in leading if name in table] + [name for name in table if name not in leading]
    ]


def _measure(span: Span, modulus: float) -> tuple[dict[str, float], Hold | None]:
    signals = span.signals
    strain, stress = signals.strain, signals.stress
    turns = [(span.approach, span.first, span.second), (span.first, span.second, span.departure)]
    upper, lower = turns if strain[span.first] > strain[span.second] else turns[::-1]
    tension, compression = (
        None if signals.time is None else find_hold(signals.time, strain, stress, *turn)
        for turn in (upper, lower)
    )
    top, bottom = (
        max(tension.end if tension else 0, upper[1]),
        max(compression.end if compression else 0, lower[1]),
    )
    # A tip falls between two samples, and the stress leaves it much faster than it came.
    high = stress[top] if tension else stress[max(top - 1, 0) : top + 1].max()
    low = stress[bottom] if compression else stress[max(bottom - 1, 0) : bottom + 1].min()
    plastic = strain[top] - strain[bottom] - (high - low) / modulus
    row = {
        "max_stress_MPa": stress[upper[0] : upper[2] + 1].max(),
        "min_stress_MPa": stress[lower[0] : lower[2] + 1].min(),
        "max_strain": strain[upper[1]],
        "min_strain": strain[lower[1]],
        "plastic_strain_range": np.maximum(plastic, 0),
    }
    if tension:
        row["hold_min"] = tension.duration / 60
        row["relaxed_stress_MPa"] = tension.stress[-1]
        row["stress_time_integral_MPa_s"] = tension.stress_time_integral
        row["creep_strain_range"] = tension.creep_strain(modulus, 1)
    if compression:
        row["compression_hold_min"] = compression.duration / 60
        row["compression_creep_strain_range"] = compression.creep_strain(modulus, -1)
    return row, tension


def _checked_modulus(loops: list[Loop], given: float | None, findings: list[Finding]) -> float | None:
    """The modulus to use. The loops' own slope also shows a strain or stress in the wrong unit."""
    early = loops[: min(max(len(loops) // 2, 1), 30)]
    strain_range = float(np.median([np.ptp(loop.strain) for loop in early]))
    if strain_range > LARGEST_STRAIN_RANGE:
        raise InputError(
            f"the strain range is {strain_range:.3g}, that is {100 * strain_range:.0f} %",
            remedy="If the strain is in percent, give --unit strain=%",
        )
    slopes = [loop.unloading_modulus() for loop in early if len(loop.strain) >= FEWEST_SAMPLES]
    slopes = [slope for slope in slopes if np.isfinite(slope)]
    if not slopes:
        if given is None:
            findings.append(
                note(
                    "no-modulus",
                    "Too few samples follow the tips to find the modulus: give --modulus for plastic strains.",
                )
            )
        return given
    measured = float(np.median(slopes))
    low, high = _METAL_MODULI if given is None else (given / 5, given * 5)
    if not low < measured < high:
        expected = "is no metal's modulus" if given is None else f"is far from the modulus of {given:g} MPa"
        raise InputError(
            f"the loops unload with a slope of {measured:.4g} MPa, which {expected}",
            remedy="Check the units: --unit strain=% for percent, --unit strain=- for a fraction, --unit "
            "stress=UNIT. For a material that is so soft, give --modulus",
        )
    if given is not None and abs(measured / given - 1) > 0.2:
        findings.append(
            warning(
                "modulus-disagrees",
                f"The loops unload at {measured:.0f} MPa, but the modulus given is {given:.0f} MPa. "
                "Check --modulus and the gauge length, which set the plastic strain.",
            )
        )
    return given or measured
