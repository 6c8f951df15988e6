"""The one tensile test or hardening table of a case."""

from dataclasses import dataclass

from crackfront.cases.marks import MARK
from crackfront.common.errors import InputError
from crackfront.common.findings import warning
from crackfront.materials.tensile.curve import read_tensile
from crackfront.materials.tensile.hardening import read_hardening
from crackfront.workflows.init.finding import LabFile, reason
from crackfront.workflows.init.kinds import Kind
from crackfront.workflows.init.lines import Line, question
from crackfront.workflows.init.material import SAME_TEMPERATURE, MaterialLines, at_temperature, temperature_of

_NEAR_TEMPERATURE = 25.0  # K, over which a tensile curve changes by a few percent
_SAME_STRENGTH = 1.15  # repeats of one test differ by less
_MODULUS = Line("modulus", MARK, "Young's modulus in MPa, at the test temperature")
_TENSILE_NEEDS = (
    Line("area", MARK, "the cross-section of the tensile bar in mm2"),
    Line("gauge_length", MARK, "of the tensile bar in mm; for crosshead travel, its parallel length"),
    Line("stress_unit", MARK, 'of the tensile test, such as "MPa" or "ksi"'),
    _MODULUS,
)


@dataclass(frozen=True)
class _Candidate:
    file: LabFile
    temperature: float | None
    needs: list[Line]
    proof_stress: float = 0.0
    has_strength: bool = True
    found: str = ""

    def gap(self, wanted: float | None) -> float:
        """From the tests' temperature. If that is unknown, the hottest is the likeliest."""
        if wanted is None:
            return -(self.temperature or 0.0)
        return _NEAR_TEMPERATURE if self.temperature is None else abs(self.temperature - wanted)

    @property
    def lacks(self) -> tuple[bool, int, bool]:
        return not self.has_strength, len(self.needs), self.file.kind is Kind.HARDENING


def add_plastic(
    files: list[LabFile], wanted: float | None, result: MaterialLines, passed: dict[str, str]
) -> None:
    """`wanted` is the tests' temperature. Why a file is not used goes into `passed`."""
    usable = []
    for file in (file for file in files if file.kind in (Kind.TENSILE, Kind.HARDENING)):
        try:
            candidate = _candidate(file)
        except InputError as error:
            passed[file.label] = f"is a {file.kind.value} that cannot be used: {reason(error)}"
            continue
        if candidate.gap(wanted) > _NEAR_TEMPERATURE:
            at = at_temperature(candidate.temperature)
            passed[file.label] = f"is a {file.kind.value} {at}, and the case is for {wanted:.0f} °C"
        else:
            usable.append(candidate)
    if not usable:
        result.lines.append(_MODULUS)
        result.findings.append(
            warning(
                "material-files",
                "No tensile test at the tests' temperature was found, so the material has no plasticity. "
                "Add curve to [material] if you have one.",
            )
        )
        return
    chosen = _choose(usable, wanted, result, passed)
    file, at = chosen.file, at_temperature(chosen.temperature)
    key = "curve" if file.kind is Kind.TENSILE else "hardening"
    result.lines += [Line(key, file.written, f"{file.kind.value} {at}"), *file.read_lines, *chosen.needs]
    result.notes.append(f"{file.label}: {file.kind.value} {at}.{chosen.found}")
    if chosen.temperature is not None and (wanted is None or chosen.gap(wanted) > SAME_TEMPERATURE):
        tests = "no test states its temperature" if wanted is None else f"the tests ran at {wanted:.0f} °C"
        result.findings.append(
            warning("material-files", f"{file.label} is {at}, and {tests}. Check that it suits them.")
        )


def _choose(
    usable: list[_Candidate], wanted: float | None, result: MaterialLines, passed: dict[str, str]
) -> _Candidate:
    """The nearest in temperature; of those, the most complete; of those, that with the middle proof stress."""
    least = min(each.gap(wanted) for each in usable)
    near = [each for each in usable if each.gap(wanted) <= least + SAME_TEMPERATURE]
    fewest = min(each.lacks for each in near)
    equals = sorted((each for each in near if each.lacks == fewest), key=lambda each: each.proof_stress)
    chosen = equals[(len(equals) - 1) // 2]
    typical = "has the middle proof stress, or the lower of two" if chosen.proof_stress else "comes first"
    for group, why in (
        (usable, "suits the tests' temperature better"),
        (near, "is more complete"),
        (equals, typical),
    ):
        for other in group:
            passed[other.file.label] = f"a case takes one tensile curve, and {chosen.file.label} {why}"
    del passed[chosen.file.label]
    if equals[-1].proof_stress > _SAME_STRENGTH * equals[0].proof_stress:
        result.findings.append(
            warning(
                "material-files",
                f"The tensile tests have proof stresses from {equals[0].proof_stress:.0f} to "
                f"{equals[-1].proof_stress:.0f} MPa. Check that {chosen.file.label} is the right one.",
            )
        )
    return chosen


def _candidate(file: LabFile) -> _Candidate:
    temperature = temperature_of(file)
    try:
        if file.kind is Kind.HARDENING:
            read_hardening(file.path, file.options)
            return _Candidate(file, temperature, [_MODULUS])
        test = read_tensile(file.path, read=file.options)
    except InputError as error:
        needs = [line for line in _TENSILE_NEEDS if f"{line.key} = " in error.remedy]
        return _Candidate(
            file, temperature, needs or [question(error), *[_MODULUS] * (file.kind is Kind.HARDENING)]
        )
    if test.proof_stress is None:
        raise InputError(test.missing["proof_stress"])
    found = f" It gives a modulus of {test.modulus / 1e3:.0f} GPa and a proof stress of {test.proof_stress:.0f} MPa."
    return _Candidate(file, temperature, [], test.proof_stress, test.tensile_strength is not None, found)
