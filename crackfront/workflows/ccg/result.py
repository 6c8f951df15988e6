"""What `crackfront ccg` returns, prints and writes."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, suggest
from crackfront.common.findings import listed, warning
from crackfront.meshing.export import mesh_files
from crackfront.output import write_files
from crackfront.workflows.ccg.content import Content

_OF_ONE_TEST = ("record", "signal", "loading", "fronts", "replay", "wake")
_HEADINGS = {
    "valid_rows": "valid for C*",
    "valid_k_rows": "valid for K",
    "initiation_time_h": "initiation (h)",
    "duration_h": "duration (h)",
}


class CreepGrowthResult:
    """The tables are those of the CSV files of the same names.

    `law` and `best_law` need enough valid rows, and `k_law` a creep-brittle test.
    """

    def __init__(self, content: Content) -> None:
        self._content = content
        self.rates, self.specimens = content.rates, content.specimens
        self.law, self.best_law, self.k_law = (
            content.uncertainty.law,
            content.uncertainty.best_law,
            content.k_law,
        )
        self.uncertainty = content.budget_rows
        self.initiation, self.initiation_fits = content.initiation, content.initiation_fits
        self.loading_check = content.ramps.table
        self.sensitivity = content.sensitivity.table
        self.sensitivity_rates = content.sensitivity.rates
        replays = [laid.table.assign(specimen=name) for name, laid in content.overlays.items()]
        self.replay = pd.concat(replays, ignore_index=True) if replays else pd.DataFrame()
        self.findings, self.warnings = listed(content.findings), content.warnings

    def to_dict(self) -> dict[str, Any]:
        content = self._content
        replays = [
            {"specimen": name, "cell_mm": laid.cell, "creep_ratio": laid.creep_ratio}
            for name, laid in content.overlays.items()
        ]
        return {
            "route": content.standard.route.name,
            "law": self.law and self.law.to_dict(),
            "k_law": self.k_law and self.k_law.to_dict(),
            "best": {
                "by": content.best.by,
                "method": content.best.method,
                "law": self.best_law and self.best_law.to_dict(),
                "statement": content.best.statement,
                **{
                    f"{name}_shift_pct": content.best.largest(name)
                    for name in (
                        "fit",
                        "formula",
                        "wake",
                        "plane",
                        "strength",
                        "front",
                        "weld",
                        "eta",
                        "reported",
                    )
                },
                "uncertainty_pct": content.best.largest("uncertainty"),
            },
            "uncertainty": content.uncertainty.to_dict(),
            "specimens": self.specimens.to_dict("records"),
            "loading_check": self.loading_check.to_dict("records"),
            "initiation": self.initiation.to_dict("records"),
            "initiation_fits": self.initiation_fits.to_dict("records"),
            "sensitivity": {
                "statement": content.sensitivity.statement,
                "reference": content.sensitivity.reference,
                "routes": self.sensitivity.to_dict("records"),
            },
            "warnings": self.warnings,
            "findings": self.findings,
            **({"replays": replays} if replays else {}),
            **({"by_type": content.by_type.to_dict()} if content.by_type else {}),
        }

    def plot(self, name: str = "growth", *, specimen: str | None = None) -> Figure:
        """ "growth" is da/dt against C*, and "k" against K. "initiation" is the creep toughness and initiation times.

        "uncertainty" is the best estimate with its error bars.
        "assumptions" is how far each moves C* from that, and "sensitivity" its shift by each fit.
        Of `specimen`, by default the first: "record", with the parts of its displacement rate, and "signal", the
        crack signal against the displacement. "loading" is its loading curve over the model, and "fronts" its
        crack fronts. With a growing crack, "replay" is its displacement over that record, and
        "wake" its plastic and creep strain.
        """
        from crackfront.reports.loading import plot_loading
        from crackfront.workflows.ccg.plots import annex, fronts, laws, record, replay

        content = self._content
        plots = {"growth": laws.plot_growth, "k": laws.plot_k, "initiation": laws.plot_initiation}
        plots |= {
            "uncertainty": laws.plot_uncertainty,
            "assumptions": annex.plot_assumptions,
            "sensitivity": annex.plot_sensitivity,
        }
        if name in plots:
            if specimen is not None:
                raise InputError(f"the {name} plot shows every specimen", remedy="Leave out specimen")
            return plots[name](content)
        if name not in _OF_ONE_TEST:
            raise InputError(f"there is no plot {name!r}", remedy=suggest(name, [*plots, *_OF_ONE_TEST]))
        outcomes = {outcome.name: outcome for outcome in content.outcomes}
        if specimen is not None and specimen not in outcomes:
            raise InputError(f"there is no specimen {specimen!r}", remedy=suggest(specimen, outcomes))
        outcome = content.outcomes[0] if specimen is None else outcomes[specimen]
        if name in ("record", "signal"):
            return (
                record.plot_record(outcome, content.units, content.ramps.checks.get(outcome.name))
                if name == "record"
                else record.plot_signal(outcome.test)
            )
        if name == "fronts":
            return fronts.plot_fronts(outcome.test.setup)
        if name == "loading":
            if why := content.ramps.unchecked.get(outcome.name):
                raise InputError(
                    f"{outcome.name} has no loading curve, since {why}", remedy="Choose another plot"
                )
            return plot_loading(content.ramps.checks[outcome.name])
        if (overlay := content.overlays.get(outcome.name)) is None:
            remedy = 'Set best_by = "replay" or partition = "growing" in [ccg], for a crack that grows'
            raise InputError(f"{outcome.name} was not replayed", remedy=remedy)
        return replay.plot_wake(overlay) if name == "wake" else replay.plot_replay(outcome.test, overlay)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write report.pdf, report.html, results.xlsx, summary.json and the tables as CSV files.

        A growing crack adds replay.csv, and the fields of the first test as wake_1.vtu, and so on.
        """
        from crackfront.workflows.ccg.report.document import build_report
        from crackfront.workflows.ccg.report.sheets import results_workbook

        content = self._content
        report = cache(partial(build_report, content))

        def write_pdf(path: Path) -> None:
            for text in set(report().write_pdf(path)).difference(self.warnings):
                self.findings += listed([warning("missing-letters", text)])
                self.warnings.append(text)

        files = {
            "rates.csv": self.rates,
            "uncertainty.csv": self.uncertainty,
            "initiation.csv": self.initiation,
            "loading_check.csv": self.loading_check,
            "sensitivity.csv": self.sensitivity,
        }
        files |= {"sensitivity_rates.csv": self.sensitivity_rates, "summary.json": self.to_dict()}
        files |= {"results.xlsx": results_workbook(content), "report.pdf": write_pdf}
        for number, outcome in enumerate(content.outcomes, start=1):
            if overlay := content.overlays.get(outcome.name):
                wake = Path(f"wake_{number}.vtu")
                files[wake.name] = mesh_files(overlay.fields.mesh, wake, overlay.fields.values)[wake]
                files["replay.csv"] = self.replay
        return write_files(folder, content.provenance, files, overwrite, lambda path: report().write(path))

    def __repr__(self) -> str:
        content = self._content
        columns = ["specimen", "valid", "rows", *["valid_rows"] * bool(content.ductile)]
        columns += [*["valid_k_rows"] * bool(content.brittle), "initiation_time_h", "duration_h"]
        shown = self.specimens[columns].assign(valid=self.specimens["valid"].map({True: "yes", False: "no"}))
        table = shown.rename(columns=_HEADINGS).to_string(
            index=False, float_format="{:.4g}".format, na_rep="-"
        )
        texts = [f"{table}\nInitiation counts from the first application of force."]
        texts += [
            f"{o.name} is not valid: {o.summary['reason']}." for o in content.outcomes if o.summary["reason"]
        ]
        texts += [f"The reported law is {law}." for law in (self.law, self.k_law) if law] or [content.no_law]
        if content.ductile:
            texts += [
                content.best.statement + f" By that estimate in 3D, {self.best_law}." * bool(self.best_law)
            ]
            texts += filter(None, [content.uncertainty.to_dict()["statement"]])
            texts += [content.sensitivity.statement]
        texts += filter(
            None, ["\n".join(f"{name}: {each.statement}" for name, each in content.ramps.checks.items())]
        )
        texts += [content.by_type.statement] if content.by_type else []
        texts += [f"{name}: {laid.statement}" for name, laid in content.overlays.items()]
        return "\n\n".join(texts)
