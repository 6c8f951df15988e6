"""The key `creep_curves` of [material]: uniaxial creep tests in place of the creep constants."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import numpy as np
import pydantic

from crackfront.cases.loading import InputFile, Positive, Section
from crackfront.cases.reading import ReadSection
from crackfront.common.errors import InputError
from crackfront.materials.creep_curves.fit import CreepFit, case_line, fit_creep
from crackfront.materials.creep_curves.reading import CurveSource
from crackfront.records.sources import as_source, is_open_file, is_table


class CreepCurveSection(Section):
    """One uniaxial creep test."""

    file: InputFile
    """The file of the creep curve, with time and strain."""
    stress: Positive | None = None
    """[MPa] The stress of the test. Default: as the file states."""
    gauge_length: Positive | None = None
    """[mm] The gauge length, to turn an extension into strain. Default: as the file states."""
    read: ReadSection = ReadSection()


def _as_tables(entries: Any) -> list[Any]:
    """A file alone stands for the table { file = ... }."""
    if not isinstance(entries, list) or not entries:
        raise InputError(
            "is no list of files", remedy='Write creep_curves = ["creep_120MPa.csv", "creep_150MPa.csv"]'
        )
    return [_as_table(entry, f"material.creep_curves[{number}]") for number, entry in enumerate(entries, 1)]


def _as_table(entry: Any, role: str) -> Any:
    if isinstance(entry, Mapping) and not any(isinstance(value, list) for value in entry.values()):
        return entry  # keys, where a dict of arrays would hold columns
    return {"file": as_source(entry, role) if is_table(entry) or is_open_file(entry) else entry}


CreepCurves = Annotated[list[CreepCurveSection], pydantic.BeforeValidator(_as_tables)]


def fit_creep_curves(entries: Sequence[CreepCurveSection]) -> CreepFit:
    """Its `law` is never None."""
    sources = [
        CurveSource(entry.file, entry.stress, entry.gauge_length, entry.read.build()) for entry in entries
    ]
    try:
        fit = fit_creep(sources)
    except InputError as error:
        raise error.located(None, "material.creep_curves") from None
    if fit.law is None:
        stress, rate = np.exp(np.log(fit.table[["stress_MPa", "minimum_rate_per_h"]]).mean())
        left_out = [each for each in fit.findings if each.code == "curve-left-out"]
        problem = f"has tests at one stress only, {stress:.4g} MPa, which cannot fix the creep exponent n."
        raise InputError(
            " ".join([problem, *left_out]),
            place="material.creep_curves",
            remedy="Add a curve at another stress. Or, if you know n, replace creep_curves with "
            f"norton = {{ A = ..., n = ... }}, where A = {rate:.4g} / {stress:.6g}^n",
        )
    return fit


def creep_notes(fit: CreepFit) -> Iterator[str]:
    """What was read, and the constants that came of it."""
    assert fit.law is not None
    yield from fit.notes
    low, high = fit.n_bounds
    bounds = "" if np.isnan(low) else f" The 95 % bounds of n are {low:.2f} and {high:.2f}."
    yield f"The minimum rates of the {len(fit.curves)} creep curves give {case_line(fit.law)}.{bounds}"
    if fit.primary:
        lines = " with ".join(case_line(law) for law in (fit.primary, fit.norton) if law)
        yield f"A calculation with primary creep takes {lines} instead."
