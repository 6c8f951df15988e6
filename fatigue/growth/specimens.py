"""From an a-N record to rates, fitted laws, and the scatter between specimens."""

import functools
import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, blame, suggest
from crackfront.common.findings import note, warning
from crackfront.common.rates import Method
from crackfront.fatigue.growth.context import Context, some
from crackfront.fatigue.growth.doubts import compare_with_case, warn_of_rows, warn_of_units
from crackfront.fatigue.growth.fitting import LawFit, fit_elber, fit_forman, fit_paris
from crackfront.fatigue.growth.life import predict_life
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.fatigue.growth.method import Readings, choose_method, spacing_doubts
from crackfront.fatigue.growth.record import Series, read_series
from crackfront.fatigue.growth.reduction import averaged, rate_table
from crackfront.records.options import ReadOptions
from crackfront.records.sources import Source
from crackfront.specimens.specimen import State


def reduce_specimens(
    context: Context,
    file: Source,
    read: ReadOptions,
    crack_columns: str | None,
    method: Method | None,
    increment: float | None,
    state: State,
) -> tuple[list[Series], pd.DataFrame, Method]:
    """The specimens, their rates, and the method: the one given, or else the one that suits the record."""
    specimens, record = read_series(file, read, crack_columns, context.specimen)
    context.adopt(record)
    names = [series.name for series in specimens]
    for name in context.own_loadings.keys() - names:
        raise InputError(
            f"the record has no specimen '{name}'", place="test.specimens", remedy=suggest(name, names)
        )
    places = {name: f"specimen {name}" if len(names) > 1 else "" for name in names}
    readings, records = [], []
    for series in specimens:
        loading = context.loading_of(series.name)
        with blame(file, places[series.name]):
            used = averaged(series.cycles, series.tips, loading, increment)
        records.append(used)
        readings.append(Readings(used.x, used.y[0], loading))
    if method is None:
        method, why = choose_method(readings)
        context.findings.extend(why)
    tables = []
    for series, used, own in zip(specimens, records, readings, strict=True):
        with blame(file, places[series.name]):
            table = rate_table(used, series.crack_length, own.loading, method, context.yield_strength, state)
        table.insert(0, "specimen", series.name)
        tables.append(table)
    rates = pd.concat(tables, ignore_index=True)
    if steps := {name: used.increment for name, used in zip(names, records, strict=True) if used.increment}:
        context.notes.append(
            f"The readings of {some(list(steps))} were averaged over steps of about "
            f"{np.median(list(steps.values())):.2g} mm; increment in [fcg] sets the step."
        )
    compare_with_case(context, specimens)
    warn_of_rows(context, rates)
    context.findings.extend(spacing_doubts(readings, method))
    warn_of_units(context, rates)
    return specimens, rates, method


def fit_laws(
    context: Context, rates: pd.DataFrame, fit_range: list[float] | None
) -> tuple[dict[str, LawFit], dict[str, str]]:
    """The laws that the valid rates fix, and for each other law the reason. Adds the column `fitted`."""
    low, high = fit_range or (0, math.inf)
    rates["fitted"] = rates["valid"] & rates["delta_k_MPa_sqrt_m"].between(low, high)
    rows = rates[rates["fitted"]]
    rate, ratio, owner = rows["da_dn_mm_per_cycle"], rows["stress_ratio"], rows["specimen"]
    alike = ratio == paris_ratio(context, rates)

    def elber() -> LawFit:
        if "delta_k_eff_MPa_sqrt_m" not in rows:
            raise InputError("U is not known", remedy="Give [fcg.closure], or u in [fcg]")
        known = rows["delta_k_eff_MPa_sqrt_m"].notna()
        return fit_elber(rows["delta_k_eff_MPa_sqrt_m"][known], rate[known], specimens=owner[known])

    attempts: dict[str, Callable[[], LawFit]] = {
        "paris": lambda: fit_paris(rows["delta_k_MPa_sqrt_m"][alike], rate[alike], specimens=owner[alike]),
        "forman": lambda: fit_forman(
            rows["k_max_MPa_sqrt_m"] * (1 - ratio), rate, ratio, toughness=context.toughness, specimens=owner
        ),
        "elber": elber,
    }
    fits, unfitted = {}, {}
    for name, attempt in attempts.items():
        try:
            fits[name] = attempt()
        except InputError as error:
            unfitted[name] = str(error)
    asked = {"paris": True, "forman": context.toughness, "elber": "u" in rates}
    context.findings.extend(
        warning("law-not-fitted", f"The {name.capitalize()} law was not fitted: {why}")
        for name, why in unfitted.items()
        if asked[name]
    )
    if not alike.all():
        context.findings.append(
            note(
                "paris-at-one-ratio",
                "Paris' law has no term for the stress ratio, so it is fitted at "
                f"R = {paris_ratio(context, rates):g} alone; specimens.csv has each specimen's own constants.",
            )
        )
    return fits, unfitted


def paris_ratio(context: Context, rates: pd.DataFrame) -> float:
    """The one stress ratio at which Paris' law is fitted: that of [test], if any specimen ran at it."""
    ratios, wanted = rates["stress_ratio"], context.loading.stress_ratio
    return wanted if (ratios == wanted).any() else float(ratios.iloc[0])


def tabulate_specimens(
    context: Context, specimens: list[Series], rates: pd.DataFrame, pooled: LawFit | None
) -> pd.DataFrame:
    """Each specimen's own Paris constants, and its life as measured and as the pooled law gives it back."""

    @functools.cache
    def integrated(load: float, stress_ratio: float, first: float, last: float) -> float:
        if pooled is None or stress_ratio != paris_ratio(context, rates):
            return math.nan
        loading = CyclicLoad(context.specimen.with_crack(first), load, stress_ratio)
        return predict_life(pooled.law, loading, final_crack_length=last).cycles

    fitted = dict(list(rates[rates["fitted"]].groupby("specimen")))
    rows = []
    for series in specimens:
        loading, own = context.loading_of(series.name), fitted.get(series.name, rates[:0])
        first, last = series.crack_length[[0, -1]].tolist()
        try:
            law = fit_paris(own["delta_k_MPa_sqrt_m"], own["da_dn_mm_per_cycle"]).law
            constants = law.C, law.m
        except InputError:
            constants = math.nan, math.nan
        rows.append(
            {
                "specimen": series.name,
                "load_N": loading.load,
                "stress_ratio": loading.stress_ratio,
                "first_crack_length_mm": first,
                "last_crack_length_mm": last,
                "paris_m": constants[1],
                "paris_C_m_per_cycle_at_1_MPa_sqrt_m": constants[0],
                "measured_cycles": float(np.ptp(series.cycles)),
                "predicted_cycles": integrated(loading.load, loading.stress_ratio, first, last),
            }
        )
    return pd.DataFrame(rows)


def specimen_scatter(specimens: pd.DataFrame | None) -> pd.DataFrame | None:
    """Statistics over the specimens: of m, and of life where all were tested alike and equally far."""
    if specimens is None or len(specimens) < 2:
        return None
    tests = specimens[["load_N", "stress_ratio", "first_crack_length_mm", "last_crack_length_mm"]]
    alike = (tests.max() - tests.min() <= 0.01 * tests.abs().max()).all()
    columns = specimens[["paris_m", *["measured_cycles"] * bool(alike)]]
    columns = columns.assign(
        predicted_over_measured=specimens["predicted_cycles"] / specimens["measured_cycles"]
    )
    return columns.agg(["mean", "std", "min", "max"]).rename(index={"std": "standard_deviation"})
