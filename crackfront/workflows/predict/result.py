"""What `crackfront predict` returns, prints and writes."""

from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, suggest
from crackfront.common.findings import listed, texts
from crackfront.creep.record.synthetic import logged_record, record_text, with_load
from crackfront.output import write_files
from crackfront.workflows.predict.content import UNTESTED, Content

_MOST_ROWS = 10_000_000


class PredictionResult:
    """Loads in N and times in hours. `end` says what ends the test.

    `life` is NaN with no measured law, where only `life_bounds` stand. `remaining_life` is of the first record, if any.
    `calibration` has a row for each test that was learnt from.
    """

    def __init__(self, content: Content) -> None:
        self._content, predicted = content, content.forecast
        self.load, self.life = predicted.plan.setup.load, float(predicted.summary()["life_h"])
        self.end, self.initiation_time = predicted.course.end.cause, predicted.initiation_time
        self.calibration = content.calibration.table
        self.history = predicted.history
        self.initiation = content.fits
        self.records = content.records
        self.remaining_life = float(self.records["remaining_life_h"][0]) if content.overlays else None
        self.findings, self.warnings = listed(content.findings), texts(content.findings, "warning")

    @property
    def life_bounds(self) -> tuple[float, float]:
        """95 %, over the growth law, the creep rate, the incubation, rupture and the scatter between specimens."""
        return self._content.life_bounds

    @property
    def sensitivity(self) -> pd.DataFrame:
        """What moves the life, with the largest first."""
        return self._content.sensitivity

    @property
    def loads(self) -> pd.DataFrame:
        """Life and valid stretch at nine loads round this one. They are predicted on first use."""
        return self._content.loads

    @property
    def load_bounds(self) -> tuple[float, float] | None:
        """After a search: the loads at which the lower, and the upper, bound is the wanted life."""
        return self._content.load_bounds

    def record(self, *, rows: int = 2000, noise: float = 1.0, seed: int = 0) -> pd.DataFrame:
        """The test as a synthetic record: a ramp, and `rows` readings with `noise` times a logger's usual."""
        if not (4 <= rows <= _MOST_ROWS and rows == int(rows) and 0 <= noise <= 100 and seed >= 0):
            raise InputError(
                f"rows is {rows}, noise {noise} and seed {seed}",
                remedy=f"Give 4 to {_MOST_ROWS:,} rows, a noise of 0 to 100, and a seed of 0 or more",
            )
        columns = self.history[["time_h", "crack_length_mm", "displacement_mm"]].to_numpy().T
        logged = logged_record(columns[0], columns[1], columns[2], int(rows), int(seed), noise)
        return with_load(logged, self.load)

    def to_dict(self) -> dict[str, Any]:
        content = self._content
        law, toughness, by_fe = content.forecast.plan.law, content.diagram.toughness, content.fe_diagram
        return {
            **content.forecast.summary(),
            "life_bounds_h": list(self.life_bounds),
            "load_bounds_N": self.load_bounds and list(self.load_bounds),
            "initiation_bounds_h": content.initiation_bounds or None,
            "calibration": self._calibration_facts(),
            "sensitivity": self.sensitivity.to_dict("records"),
            "law": {
                "D_mm_per_h": law.D,
                "phi": law.phi,
                "source": law.source,
                "c_star_range_N_per_mm_h": law.c_star_range and list(law.c_star_range),
            },
            "diagram": {
                "initiation_time_h": content.diagram.initiation_time,
                "toughness": {"H_MPa_sqrt_m": toughness.H, "j": toughness.j, "source": toughness.source},
                "laws": self.initiation.to_dict("records"),
                "finite_elements": None if by_fe is None else by_fe.to_dict("records"),
            },
            "transient_gaps": None if content.hold_gaps is None else content.hold_gaps.to_dict("records"),
            "records": self.records.to_dict("records"),
            "caution": UNTESTED,
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def _calibration_facts(self) -> dict[str, Any] | None:
        if not (tests := self._content.calibration).lessons:
            return None
        return {
            "creep_factor": tests.mean("creep"),
            "growth_factor": tests.mean("growth"),
            "incubation_factor": tests.mean("delay"),
            "tests": self.calibration.to_dict("records"),
        }

    def plot(self, name: str = "history", *, specimen: str | None = None) -> Figure:
        """One of: "history" against time, "loads" for life and valid span against load, "diagram" for the
        failure assessment diagram, "calibration" for each test's predicted against its measured life,
        and "record" for that of `specimen`, by default the first, over its prediction.
        """
        from crackfront.workflows.predict import plots

        drawers = {"history": plots.plot_history, "loads": plots.plot_loads, "diagram": plots.plot_diagram}
        drawers["calibration"] = plots.plot_calibration
        if name == "calibration" and not self._content.calibration.values("growth"):
            raise InputError(
                "no test has grown enough to be predicted", remedy="Add [[test]], or result to [growth]"
            )
        if name in drawers:
            if specimen is not None:
                raise InputError(f"the {name} plot shows no record", remedy="Leave out specimen")
            return drawers[name](self._content)
        if name != "record":
            raise InputError(f"there is no plot {name!r}", remedy=suggest(name, [*drawers, "record"]))
        overlays = {overlay.name: overlay for overlay in self._content.overlays}
        if not overlays:
            raise InputError("the case has no record", remedy="Add [test], with record and load")
        if specimen is not None and specimen not in overlays:
            raise InputError(f"there is no specimen {specimen!r}", remedy=suggest(specimen, overlays))
        return plots.plot_record(overlays[specimen or next(iter(overlays))])

    def write(
        self, folder: Path | str, overwrite: bool = False, *, record: bool = False, report: bool = True
    ) -> Path:
        """Write history.csv, sensitivity.csv, summary.json and a search's loads.csv; a record and a report as asked."""
        content = self._content
        files = {
            "history.csv": self.history,
            "sensitivity.csv": self.sensitivity,
            "loads.csv": self.loads if content.wanted_life else None,
            "predicted_record.csv": record_text(self.record()).encode() if record else None,
            "summary.json": self.to_dict(),
        }
        return write_files(
            folder, content.provenance, files, overwrite, self._write_report if report else None
        )

    def _write_report(self, path: Path) -> None:
        from crackfront.workflows.predict.report import write_report  # with matplotlib

        write_report(path, self._content)

    def __repr__(self) -> str:
        content = self._content
        lines = [
            content.life_verdict,
            content.load_verdict,
            content.validity_verdict,
            content.calibration_verdict,
            content.sensitivity_verdict,
            content.initiation_verdict,
            content.fe_verdict,
            content.hold_verdict,
        ]
        lines += [*content.record_verdicts, f"The growth law is {content.forecast.plan.law}.", UNTESTED]
        return "\n\n".join(filter(None, lines))
