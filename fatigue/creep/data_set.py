"""All the creep-fatigue models, calibrated on the tests of one material."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, blame, suggest
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.calibration import (
    Calibration,
    calibrate,
    calibrate_all,
    left_out,
    loose_constants,
    with_lives,
)
from crackfront.fatigue.conditions import refuse_rows
from crackfront.fatigue.creep.comparison_models import COMPARISON_MODELS, SAXENA
from crackfront.fatigue.creep.hong_nam import hong_nam_models, require_activation_energy, too_cold_to_creep
from crackfront.fatigue.creep.process_zone import FINAL_CRACK, INITIAL_CRACK, process_zone_models, zone_table
from crackfront.fatigue.doubts import contradictions, poor_forecasts
from crackfront.fatigue.power_laws import COFFIN_MANSON

_CAVITATION = ("hong_nam_modified", "hong_nam", "hold_time")


@dataclass(frozen=True)
class Settings:
    """Activation energy in kJ/mol and cracks in mm. `reference` is the index of the reference test."""

    model: str | None = None
    activation_energy: float | None = None
    m_prime: float | None = None
    reference: str | None = None
    initial_crack: float = INITIAL_CRACK
    final_crack: float = FINAL_CRACK


@dataclass(frozen=True)
class DataSet:
    """`calibrations` begins with the leading model. The activation energy is 0 where it is not known."""

    tests: pd.DataFrame
    calibrations: dict[str, Calibration]
    skipped: dict[str, str]
    activation_energy: float
    findings: list[Finding]

    @property
    def leading(self) -> Calibration:
        return next(iter(self.calibrations.values()))

    @property
    def m_prime(self) -> float | None:
        found = self.calibrations.get("hong_nam_modified") or self.calibrations.get("hold_time")
        return found.constants["m_prime"] if found else None

    def lives(self) -> pd.DataFrame:
        leading = {f"predicted_{self.leading.model.response}": self.leading.predict(self.tests)}
        table = with_lives(self.tests.assign(**leading), self.calibrations)
        if found := self.calibrations.get("oh_nam"):
            table = table.join(zone_table(found.constants, found.tests))
        return table.drop(columns=["strain_amplitude", "plastic_strain_amplitude"], errors="ignore")

    def refuse_celsius(self, conditions: pd.DataFrame) -> None:
        if self.leading.model.name in _CAVITATION:
            _refuse_celsius(conditions, self.activation_energy)


def analyse_sets(table: pd.DataFrame, settings: Settings, reference_test: int | None) -> dict[str, DataSet]:
    if reference_test is not None and not 1 <= reference_test <= len(table):
        raise InputError(f"there is no test {reference_test}", remedy=f"Give a row from 1 to {len(table)}")
    reference = None if reference_test is None else table.index[reference_test - 1]
    names = table["data_set"] if "data_set" in table else pd.Series("", table.index)
    if names.any():
        refuse_rows(names == "", names, "the data_set is blank", "Name the set in every row")
    sets = {}
    for name, rows in table.groupby(names, sort=False):
        with blame(None, f"set '{name}'" if names.nunique() > 1 else ""):
            sets[name] = analyse_set(
                rows, replace(settings, reference=reference if reference in rows.index else None)
            )
    return sets


def analyse_set(tests: pd.DataFrame, settings: Settings) -> DataSet:
    findings: list[Finding] = []
    energy = _activation_energy(tests, settings.activation_energy, findings)
    cavitation = hong_nam_models(energy, settings.m_prime, settings.reference)
    zones = process_zone_models(settings.initial_crack, settings.final_crack)
    models = {model.name: model for model in (*cavitation, *zones, *COMPARISON_MODELS, COFFIN_MANSON, SAXENA)}
    name = settings.model or _leading_model(tests, findings)
    if name not in models:
        raise InputError(f"'{name}' is no known model", remedy=suggest(name, models))
    leading = models.pop(name)
    skipped = {}
    if (
        not energy
        and "temperature_K" in tests
        and tests["temperature_K"].max() - tests["temperature_K"].min() >= 2
    ):
        if name in _CAVITATION:
            raise InputError(
                "tests at several temperatures need the activation energy",
                remedy="Give --activation-energy KJ_PER_MOL, or a column Q_kJ_per_mol",
            )
        skipped = {models.pop(other).name: "needs Q_kJ_per_mol" for other in _CAVITATION}
    if name in _CAVITATION:
        _refuse_celsius(tests, energy)
    first = calibrate(leading, tests)
    others, reasons = calibrate_all((m for m in models.values() if m.response == leading.response), tests)
    findings += left_out(first, tests) + _cautions(first, settings, energy)
    findings += loose_constants(first) + [
        found.as_note() for other in others.values() for found in loose_constants(other)
    ]
    findings += contradictions(tests) + poor_forecasts(first)
    return DataSet(tests, {name: first} | others, skipped | reasons, energy, findings)


def _leading_model(tests: pd.DataFrame, findings: list[Finding]) -> str:
    """The modified Hong-Nam model, or else the first whose own column the table has."""
    given = tests.dropna(axis="columns", how="all")
    if "stress_time_integral_MPa_s" not in given:
        for column, name in (
            ("k_prime_MPa", "oh_nam"),
            ("da_dn_mm_per_cycle", "saxena"),
            ("hold_min", "hold_time"),
        ):
            if column in given:
                text = f"The table has no stress-time integral, so the leading model is {name}. See --model."
                findings.append(note("model-chosen", text))
                return name
    return "hong_nam_modified"


def _activation_energy(tests: pd.DataFrame, given: float | None, findings: list[Finding]) -> float:
    stated = tests["Q_kJ_per_mol"].dropna() if "Q_kJ_per_mol" in tests else pd.Series(dtype=float)
    if given is None and stated.empty:
        return 0.0
    if given is None:
        given = float(stated.iloc[0])
        refuse_rows(
            stated != given,
            stated,
            f"the activation energy changes from {given:g} to {{}} kJ/mol within one set of tests",
            "Tell the materials apart in a data_set column, or give --activation-energy",
        )
    elif (stated != given).any():
        findings.append(
            note(
                "activation-energy-given",
                f"An activation energy of {given:g} kJ/mol was used, not the table's {stated.iloc[0]:g}.",
            )
        )
    require_activation_energy(given)
    return given


def _refuse_celsius(table: pd.DataFrame, energy: float) -> None:
    if "temperature_K" in table:
        refuse_rows(
            too_cold_to_creep(table["temperature_K"], energy) & ~table["stated_in_celsius"],
            table["temperature_K"],
            "a temperature of {} K is too cold for creep cavities, and looks like Celsius",
            "Name a column in Celsius temperature_C. If the test was that cool, give it in Celsius too",
        )


def _cautions(leading: Calibration, settings: Settings, energy: float) -> list[Finding]:
    tests, cautions = leading.tests, []
    if {"plastic_strain_range", "total_strain_range"} <= set(tests):
        share = tests["plastic_strain_range"] / tests["total_strain_range"]
        if len(excess := tests.index[share > 1]):
            text = f"The plastic strain range exceeds the total in {len(excess)} test(s), first {excess[0]}."
            cautions.append(
                warning("columns-disagree", f"{text} Check both columns.")
                if share.max() > 2
                else note("total-is-amplitude", f"{text} The total may be an amplitude; no model uses it.")
            )
    if leading.model.name not in _CAVITATION:
        return cautions
    if not energy:
        cautions.append(
            note(
                "one-temperature",
                "With no activation energy, the constants hold at the tested temperature only.",
            )
        )
    if np.any(too_cold_to_creep(tests["temperature_K"], energy)):
        cautions.append(
            warning(
                "outside-hong-nam",
                "Some tests are too cold for the creep cavities that the Hong-Nam model assumes. "
                "Choose another with --model.",
            )
        )
    if "hold_min" in tests and tests["hold_min"].min() < 1:
        cautions.append(
            warning(
                "outside-hong-nam",
                "The Hong-Nam model is meant for holds of a minute or more; some are shorter. "
                "Leave those out.",
            )
        )
    if leading.model.name != "hong_nam" and settings.m_prime is None:
        strain, m_prime = tests["plastic_strain_range"], leading.constants["m_prime"]
        if strain.max() < 1.5 * strain.min():
            cautions.append(
                warning(
                    "m-prime-poorly-fixed",
                    "The plastic strain ranges lie within a factor 1.5, which fixes m' poorly. "
                    "Add a test, or give --m-prime.",
                )
            )
        if not 0.5 <= m_prime <= 2:
            cautions.append(
                warning(
                    "m-prime-unusual",
                    f"m' is {m_prime:.3g}; Nam et al. found 0.5 to 2. Check the lives, or give --m-prime.",
                )
            )
    return cautions
