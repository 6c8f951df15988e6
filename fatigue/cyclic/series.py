"""All that a series of tests without holds can show."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, blame
from crackfront.common.findings import Finding, note, warning
from crackfront.common.names import distinct, readable
from crackfront.fatigue.calibration import Calibration, calibrate_all, left_out, with_lives
from crackfront.fatigue.cyclic.criterion import Criterion
from crackfront.fatigue.cyclic.life import Life, life_of
from crackfront.fatigue.cyclic.masing import MasterCurve, fit_master_curve, masing_energy, non_masing_energy
from crackfront.fatigue.cyclic.models import MODELS, fit_cyclic_curve, strain_life_of, with_strain_parts
from crackfront.fatigue.cyclic.record.cycles import Cycles
from crackfront.fatigue.cyclic.record.loops import Loop
from crackfront.fatigue.cyclic.strain_life import CyclicCurve, StrainLife
from crackfront.fatigue.doubts import contradictions, poor_forecasts, unusual
from crackfront.fatigue.meanings import omissions
from crackfront.records.sources import Source

_HALF_LIFE = (
    *("strain_amplitude", "plastic_strain_range", "stress_amplitude_MPa"),
    *("mean_stress_MPa", "max_stress_MPa", "loop_energy_MJ_per_m3"),
)


@dataclass(frozen=True)
class Series:
    """`loops` are the half-life loops by the index of `tests`, in the order of the master curve's shifts."""

    tests: pd.DataFrame
    calibrations: dict[str, Calibration]
    skipped: dict[str, str]
    curve: CyclicCurve | None
    loops: Mapping[str, Loop]
    master: MasterCurve | None
    findings: list[Finding]

    @property
    def strain_life(self) -> StrainLife | None:
        """With the tests' own mean stresses taken out by Morrow's correction."""
        found = self.calibrations.get("morrow") or self.calibrations.get("strain_life")
        return strain_life_of(found.constants) if found else None


def tabulate_records(
    files: list[Source], records: list[Cycles], criterion: Criterion
) -> tuple[pd.DataFrame, dict[str, Loop], list[Finding], list[str]]:
    """Each record's life and half-life values, its half-life loop, findings and notes."""
    unique = len({readable(file.name) for file in files}) == len(files)
    lives = _lives(files, records, criterion)
    rows, loops, findings, notes = {}, {}, [], []
    # Lives of one series must share a reference, so one test that needs the half-life stress sets it.
    if len({life.criterion.reference for life in lives}) > 1:
        lives = _lives(
            files, records, replace(criterion, signal=criterion.signal or "peak", reference="half-life")
        )
        findings.append(
            note(
                "criterion-chosen",
                "The drop from the initial stress misses the crack in some tests, so all drop from the half-life one.",
            )
        )
    for file, record, life in zip(files, records, lives, strict=True):
        name, half_life = readable(file.name) if unique else distinct(file), record.row(life.half_life_cycle)
        rows[name] = {"test": name} | {column: half_life.get(column, np.nan) for column in _HALF_LIFE}
        rows[name] |= {
            "modulus_MPa": record.modulus or np.nan,
            "cycles": float(life.failure_cycle or record.table["cycle"].iloc[-1]),
            "runout": life.failure_cycle is None,
        }
        if np.isfinite(half_life.get("loop_energy_MJ_per_m3", np.nan)) and "cusp_depth" in half_life:
            loops[name] = record.loops[life.half_life_cycle]
        # These models take nothing from a hold.
        own = (found.as_note() if found.code == "hold-logged-sparsely" else found for found in life.findings)
        findings += [found.about(name) for found in own]
        if life.failure_cycle is None:
            # A specimen that breaks between two logged cycles leaves no drop, and its life would be lost.
            lost = "It counts as a run-out, and is in no life fit. If it broke, give the tests as a table."
            findings.append(warning("taken-as-run-out", lost).about(name))
        notes += [f"{name}: {text}" for text in omissions(record.notes)]
    table = pd.DataFrame.from_dict(rows, orient="index").dropna(axis="columns", how="all")
    if "plastic_strain_range" in table:
        table["plastic_strain_amplitude"] = table["plastic_strain_range"] / 2
    return table, loops, findings, notes


def _lives(files: list[Source], records: list[Cycles], criterion: Criterion) -> list[Life]:
    lives = []
    for file, record in zip(files, records, strict=True):
        with blame(file):
            lives.append(life_of(record, criterion))
    return lives


def analyse_series(table: pd.DataFrame, loops: Mapping[str, Loop], modulus: float | None) -> Series:
    if "data_set" in table and table["data_set"].nunique() > 1:
        raise InputError("the table holds several data sets", remedy="Give one material in a table")
    table = with_strain_parts(table, modulus)
    calibrations, skipped = calibrate_all(MODELS, table)
    findings = left_out(next(iter(calibrations.values())), table) if calibrations else []
    if "temperature_K" in table and table["temperature_K"].max() - table["temperature_K"].min() > 15:
        findings.append(
            warning(
                "several-temperatures",
                "The tests are at several temperatures, which these models do not tell apart. "
                "Give one temperature in a table.",
            )
        )
    curve = master = None
    if {"stress_amplitude_MPa", "plastic_strain_amplitude", "modulus_MPa"} <= set(table):
        try:
            curve = fit_cyclic_curve(table)
        except InputError as error:
            findings.append(note("no-cyclic-curve", f"There is no cyclic curve: {error.problem}."))
    elif "stress_amplitude_MPa" in table:
        findings.append(
            note(
                "no-modulus",
                "Strain-life and the cyclic curve need --modulus, or the plastic strain of each test.",
            )
        )
    if len(loops) > 1 and "modulus_MPa" in table:
        try:
            master = fit_master_curve(list(loops.values()), float(table["modulus_MPa"].mean()))
        except InputError as error:
            findings.append(note("no-master-curve", f"There is no master curve: {error.problem}."))
    if not (calibrations or curve):
        raise InputError(
            f"no life model can be calibrated: {skipped['total_strain']}",
            remedy="Give a table with strain_amplitude and cycles for each test, or several records that "
            "ran to failure. `crackfront lcf` reads a single record",
        )
    if not calibrations:
        findings.append(
            warning(
                "no-life-model",
                f"No life model can be calibrated: {skipped['total_strain']}. "
                "Give tests that ran to failure.",
            )
        )
    findings += contradictions(table) + _doubts(table, calibrations, curve)
    tests = with_lives(_with_energies(table, curve, list(loops), master), calibrations)
    return Series(tests, calibrations, skipped, curve, loops, master, findings)


def _doubts(
    table: pd.DataFrame, calibrations: dict[str, Calibration], curve: CyclicCurve | None
) -> list[Finding]:
    """The ranges are wide ones round those of handbook constants for metals, as recalled."""
    doubts = []
    if calibrations:
        # The model that is printed first, unless Morrow's explains its errors by the tests' mean stresses.
        leading = poor_forecasts(next(iter(calibrations.values())))
        if leading and "morrow" in calibrations and not poor_forecasts(calibrations["morrow"]):
            text = "The mean stresses matter in these tests: take the lives of the Morrow model, which fits them."
            leading = [note("mean-stress-matters", text)]
        doubts += leading
    if "modulus_MPa" in table:
        doubts += unusual("The modulus in GPa", table["modulus_MPa"].median() / 1000, 25, 420)
    if curve:
        doubts += unusual("n'", curve.n_prime, 0.02, 0.5)
    if found := calibrations.get("strain_life"):
        doubts += unusual("b", found.constants["b"], -0.3, -0.02) + unusual(
            "c", found.constants["c"], -1.3, -0.25
        )
    return doubts


def _with_energies(
    table: pd.DataFrame, curve: CyclicCurve | None, looped: list[str], master: MasterCurve | None
) -> pd.DataFrame:
    """Each loop model's energy, and the life of eqs. 5 and 9: measured life x energy / model energy."""
    table = table.copy()
    energies = {}
    if curve:
        ranges = (2 * table["stress_amplitude_MPa"], 2 * table["plastic_strain_amplitude"])
        energies["masing"] = masing_energy(*ranges, curve.n_prime)
        if master:
            table["masing_mismatch"] = pd.Series(master.mismatch, looped)
            table["proportional_limit_shift_MPa"] = pd.Series(master.shifts, looped)
            energies["non_masing"] = non_masing_energy(
                *ranges, master.n, table["proportional_limit_shift_MPa"]
            )
    for name, energy in energies.items():
        table[f"{name}_energy_MJ_per_m3"] = energy
        if {"loop_energy_MJ_per_m3", "cycles"} <= set(table):
            life = table["cycles"] * table["loop_energy_MJ_per_m3"] / energy
            table[f"{name}_check_cycles"] = life.where(np.isfinite(life))
    return table
