"""The study of Huh, Kim and Yoon (2006): each Ramberg-Osgood law against incremental plasticity on the curve."""

import base64
import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.fingerprint import fingerprint
from crackfront.analyses.solid_solves import solved_functions
from crackfront.analyses.store import SHORT_OF_MEMORY
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.machine.cache import machine_limits
from crackfront.common.machine.parallel import is_shared_out, run_all
from crackfront.common.progress import Progress, no_progress
from crackfront.common.writing import write_text
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.postprocess import pictures
from crackfront.postprocess.results import flag_warnings
from crackfront.solvers.checkpoint import is_checkpoint
from crackfront.solvers.settings import Settings
from crackfront.specimens import epri
from crackfront.specimens.h_functions import HFunctions, plane_functions
from crackfront.specimens.h_solid import tabulated_functions
from crackfront.specimens.plane_error import plane_doubts
from crackfront.specimens.specimen import Specimen, State

STORE_VERSION = 1
# The reference and the fits share these, so they leave the errors of the fits as they are.
_SHARED_BY_ALL = ("far-from-plane", "large-displacement", "pin-yields")


@dataclass(frozen=True)
class Variant:
    """One specimen, state and material. `material` holds the real curve, and its proof stress sets P0."""

    name: str
    specimen: Specimen
    material: Material
    settings: Settings
    laws: dict[str, RambergOsgood]
    load_ratios: Sequence[float]
    handbook_state: State
    h_table: HFunctions | None = None
    findings: Sequence[Finding] = ()

    @property
    def reference_load(self) -> float:
        return float(self.specimen.reference_load(self.material.reference_stress or 0.0, self.settings.state))

    @property
    def loads(self) -> list[float]:
        return [ratio * self.reference_load for ratio in self.load_ratios]


@dataclass(frozen=True)
class Solved:
    """What the study keeps of one analysis."""

    table: pd.DataFrame
    stopped: str | None
    mesh: str
    last_load: float
    pictures: dict[str, bytes] = field(default_factory=dict)
    notices: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Outcome:
    variant: Variant
    reference: Solved
    errors: pd.DataFrame
    findings: list[Finding]
    fits: dict[str, Solved]


def run_study(
    variants: Sequence[Variant], workers: int = 1, store: Path | None = None, progress: Progress = no_progress
) -> list[Outcome]:
    """Solve every variant's reference and laws. Solves finished in `store` for the same inputs are not redone."""
    tasks, drawn = [], set()
    threads = 1 if is_shared_out(workers) else None
    for variant in variants:
        solve = partial(_solve, variant.specimen, variant.loads, store, threads)
        tasks.append(
            partial(solve, variant.material, variant.settings, variant.settings.dimension not in drawn)
        )
        drawn.add(variant.settings.dimension)
        settings = replace(variant.settings, plasticity="deformation")
        tasks += [
            partial(solve, replace(variant.material, plastic=law), settings, False)
            for law in variant.laws.values()
        ]
    progress(0.0, f"0 of {len(tasks)} solves")
    solved = iter(
        run_all(tasks, workers, lambda count: progress(count / len(tasks), f"{count} of {len(tasks)} solves"))
    )
    return [
        _compare(variant, next(solved), {name: next(solved) for name in variant.laws}) for variant in variants
    ]


def _solve(
    specimen: Specimen,
    loads: list[float],
    store: Path | None,
    threads: int | None,
    material: Material,
    settings: Settings,
    draw: bool,
) -> Solved:
    stem = store / fingerprint(specimen, material, settings, loads, draw)[:32] if store else None
    if (
        stem
        and (kept := _read_solved(stem.with_suffix(".json")))
        and SHORT_OF_MEMORY not in (kept.stopped or "")
    ):
        return kept

    from crackfront.analyses.response import run_analysis

    limits = machine_limits()
    checkpoint = stem.with_suffix(".npz") if stem and settings.dimension == 3 else None
    response = run_analysis(specimen, material, settings, loads, threads=threads, checkpoint=checkpoint)
    solved = Solved(response.table, response.stopped, repr(response.fields.mesh), response.fields.load)
    if draw and len(response.table):
        try:
            solved.pictures.update(pictures.draw(response.fields, material.reference_stress))
        except AnalysisError as error:
            solved.notices.append(note("no-pictures", str(error)))
    if stem and not solved.notices and machine_limits() == limits:
        _write_solved(stem.with_suffix(".json"), solved)
        stem.with_suffix(".npz").unlink(missing_ok=True)
    return solved


def _write_solved(path: Path, solved: Solved) -> None:
    content = {"format_version": STORE_VERSION, "table": solved.table.to_dict("list")}
    content |= {"stopped": solved.stopped, "mesh": solved.mesh, "last_load": solved.last_load}
    content["pictures"] = {name: base64.b64encode(png).decode() for name, png in solved.pictures.items()}
    write_text(path, json.dumps(content | {"digest": _digest(content)}))


def _digest(content: dict[str, object]) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def is_stored_work(path: Path) -> bool:
    """Whether a file of the store is a finished solve or a checkpoint, as it was written."""
    return _read_solved(path) is not None if path.suffix == ".json" else is_checkpoint(path)


def _read_solved(path: Path) -> Solved | None:
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        if content["format_version"] != STORE_VERSION:
            return None
        if content.pop("digest", None) not in (None, _digest(content)):  # the first release kept none
            return None
        drawn = {name: base64.b64decode(text) for name, text in content["pictures"].items()}
        return Solved(
            pd.DataFrame(content["table"]), content["stopped"], content["mesh"], content["last_load"], drawn
        )
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _compare(variant: Variant, reference: Solved, fits: dict[str, Solved]) -> Outcome:
    """Error = (estimate - reference)/reference, at the loads that the reference reached."""
    if not len(reference.table):
        raise AnalysisError(f"{variant.name}: the reference reached none of the loads: {reference.stopped}")
    state, highest = variant.settings.state, float(reference.table["load_N"].max())
    doubts = plane_doubts(variant.specimen, variant.material, state, highest)
    doubts += [each.about("Reference") for each in flag_warnings(reference.table)]
    findings = [*variant.findings, *reference.notices]
    findings += [each.as_note() if each.code in _SHARED_BY_ALL else each for each in doubts]
    ratios = np.asarray(variant.load_ratios[: len(reference.table)])
    if reference.stopped:
        findings.append(
            warning(
                "reference-stopped",
                f"The fits are judged up to P/P0 = {ratios[-1]:.3g} only. Keep the loads in [analysis] below that. "
                f"Reference: {reference.stopped}",
            )
        )
    truth, blocks = reference.table[["J_N_per_mm", "opening_mm"]].to_numpy(), []
    for name, solved in fits.items():
        estimates = {"fe": solved.table[["J_N_per_mm", "opening_mm"]].to_numpy(float)[: len(ratios)]}
        if len(estimates["fe"]) < len(ratios):
            findings.append(
                warning(
                    "fit-not-judged",
                    f"Fit {name} has no FE result at the higher loads, and is ranked last. "
                    f"To judge it, lower the loads in [analysis]. {solved.stopped}",
                )
            )
        try:
            estimates["epri"] = _handbook(variant, name, ratios * variant.reference_load, findings)
        except (InputError, AnalysisError) as error:
            findings.append(note("no-handbook-estimate", f"Fit {name} has no GE/EPRI estimate: {error}"))
        for method, values in estimates.items():
            count = len(values)
            errors = 100 * (values / truth[:count] - 1)
            columns = {"fit": name, "method": method, "load_ratio": ratios[:count]}
            columns |= {"J_error_pct": errors[:, 0], "displacement_error_pct": errors[:, 1]}
            columns |= {"variant": variant.name, "load_N": variant.loads[:count]}
            columns |= {"J_N_per_mm": values[:, 0], "opening_mm": values[:, 1]}
            columns |= {"reference_J_N_per_mm": truth[:count, 0], "reference_opening_mm": truth[:count, 1]}
            blocks.append(pd.DataFrame(columns))
    return Outcome(
        variant, reference, pd.concat(blocks, ignore_index=True), list(dict.fromkeys(findings)), fits
    )


def _handbook(variant: Variant, name: str, loads: np.ndarray, findings: list[Finding]) -> np.ndarray:
    specimen, law, state = variant.specimen, variant.laws[name], variant.handbook_state
    table = variant.h_table
    with suppress(InputError):  # a span or height beyond the shipped ones
        table = table or (
            tabulated_functions(specimen) if state == "3d" else plane_functions(specimen, state)
        )
    if table is None or (variant.h_table is None and not table.covers(specimen.crack_ratio, law.n)):
        if state == "3d":
            table = solved_functions(specimen, [specimen.crack_ratio], law.n, Solving())
        else:
            from crackfront.validation.tables.h_table import h_rows_of

            rows = h_rows_of(specimen, state, [law.n], "normal")
            table = HFunctions(rows, "the computed h values")
        findings.append(
            note(
                "h-values-computed",
                f"Fit {name} is outside the shipped h table, so its h values were computed for this case.",
            )
        )
    parts = epri.estimate(specimen, replace(variant.material, plastic=law), state, loads, table)
    # What the handbook misses is part of the error that is measured here.
    findings += [each.as_note() for each in epri.doubts(specimen, law, state, loads, table)]
    return np.column_stack([parts.j, parts.opening])


def peak_errors(errors: pd.DataFrame) -> pd.DataFrame:
    """Each law's signed error of greatest size, best first by the worse of its two FE errors.

    A law whose analysis stopped early is ranked last, since its peak is unknown.
    """
    ranked = []
    for _, variant in errors.groupby("variant", sort=False):
        rows = []
        for name, of_fit in variant.groupby("fit", sort=False):
            row = {"variant": variant["variant"].iloc[0], "fit": name}
            for method in ("fe", "epri"):
                of_method = of_fit[of_fit["method"] == method]
                for quantity in ("J", "displacement"):
                    values = of_method[f"{quantity}_error_pct"].dropna()
                    whole = len(values) == variant["load_ratio"].nunique()
                    row[f"{method}_{quantity}_error_pct"] = max(values, key=abs) if whole else np.nan
            rows.append(row)
        table = pd.DataFrame(rows)
        worst = table[["fe_J_error_pct", "fe_displacement_error_pct"]].abs().max(axis=1).fillna(np.inf)
        table.insert(1, "rank", worst.rank(method="first").astype(int))
        ranked.append(table.sort_values("rank"))
    return pd.concat(ranked, ignore_index=True)
