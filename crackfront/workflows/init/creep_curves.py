"""The creep curves of a case: those of one temperature, if they can give the creep exponent."""

from typing import Any

from crackfront.cases.marks import MARK
from crackfront.common.errors import InputError
from crackfront.common.findings import warning
from crackfront.materials.creep_curves.reading import STRESS_SPREAD, CurveSource, read_creep_curves
from crackfront.workflows.init.finding import LabFile, reason
from crackfront.workflows.init.kinds import Kind
from crackfront.workflows.init.lines import Line, question, toml, with_comment
from crackfront.workflows.init.material import (
    SAME_TEMPERATURE,
    MaterialLines,
    at_temperature,
    commonest,
    temperature_of,
)


def add_creep(
    files: list[LabFile], wanted: float | None, result: MaterialLines, passed: dict[str, str]
) -> None:
    read = []
    for file in (file for file in files if file.kind is Kind.CREEP):
        try:
            read.append((file, *_curve(file), temperature_of(file)))
        except InputError as error:
            passed[file.label] = f"is a creep curve that cannot be used: {reason(error)}"
    own = commonest(
        [at for *_, at in read if at is None or wanted is None or abs(at - wanted) <= SAME_TEMPERATURE]
    )
    kept = []
    for file, needs, stresses, at in read:
        if at is None or (own is not None and abs(at - own) <= SAME_TEMPERATURE / 2):
            kept.append((file, needs, stresses, at))
        else:
            passed[file.label] = (
                f"is a creep curve {at_temperature(at)}, and the case is for {own if wanted is None else wanted:.0f} °C"
            )
    levels = [stress for _, _, stresses, _ in kept for stress in stresses]
    is_unknown = sum(not stresses for _, _, stresses, _ in kept)
    result.has_exponent = (
        len(kept) > 1 if is_unknown else bool(levels) and max(levels) >= STRESS_SPREAD * min(levels)
    )
    if not result.has_exponent:
        passed |= {
            file.label: "is a creep curve, but the creep exponent needs curves at two stresses"
            for file, *_ in kept
        }
        return
    result.lines.append("creep_curves = [")
    for file, needs, stresses, at in kept:
        entry = {line.key: line.value for line in (*needs, *file.read_lines)}
        said = f"{' and '.join(f'{stress:.4g}' for stress in stresses)} MPa " * bool(
            stresses
        ) + at_temperature(at)
        text = toml({"file": file.written} | entry if entry else file.written)
        result.lines.append(with_comment(f"    {text},", "; ".join(line.comment for line in needs) or said))
        result.notes.append(f"{file.label}: creep curve{',' * bool(stresses)} {said}.")
    result.lines.append("]")
    if wanted is None and own is not None:
        result.findings.append(
            warning(
                "material-files",
                f"The creep curves are {at_temperature(own)}, and no test states its temperature. "
                "Check that they suit.",
            )
        )


def _curve(file: LabFile) -> tuple[list[Line], list[float]]:
    """What a creep curve leaves open, and its stresses if it states them. A trial value stands in for each lack."""
    asked = {"gauge_length": "gauge_length in mm", "stress": "stress in MPa"}
    trial: dict[str, Any] = {}
    while True:
        needs = [Line(key, MARK, f"{asked[key]}, which the file does not state") for key in trial]
        try:
            curves = read_creep_curves([CurveSource(file.path, read=file.options, **trial)])[0]
            return needs, [] if "stress" in trial else [curve.stress for curve in curves]
        except InputError as error:
            lacking = [
                key
                for key in asked
                if key not in trial and f"states no {key.replace('_', ' ')}" in error.problem
            ]
            if not lacking:
                return [*needs, question(error)], []
            trial[lacking[0]] = 100.0
