"""All that the prediction's report and plots draw on, and what it comes to in words."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from crackfront.common.findings import Finding
from crackfront.creep.prediction.diagram import Diagram
from crackfront.creep.prediction.forecast import Forecast
from crackfront.creep.prediction.life import Course
from crackfront.creep.prediction.load_search import sweep
from crackfront.creep.prediction.remaining import Overlay
from crackfront.provenance import Provenance
from crackfront.specimens.specimen import state_in_words

UNTESTED = "Nothing here has met a measured test: the prediction is checked against finite elements only."


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    """`edges` are by the fast and the slow edge of the law's band. `fits` is the diagram's time by each fit."""

    title: str
    forecast: Forecast
    wanted_life: float | None
    edges: list[Course]
    incubation_edges: list[Course]
    diagram: Diagram
    fits: pd.DataFrame
    fe_diagram: pd.DataFrame | None
    overlays: list[Overlay]
    notes: list[str]
    findings: list[Finding]
    provenance: Provenance

    @cached_property
    def loads(self) -> pd.DataFrame:
        return sweep(self.forecast)

    @property
    def records(self) -> pd.DataFrame:
        return pd.DataFrame([overlay.summary for overlay in self.overlays])

    @property
    def initiation_bounds(self) -> list[float]:
        return [edge.time_at(self.forecast.plan.onset) for edge in self.incubation_edges]

    @property
    def model(self) -> str:
        return state_in_words(self.forecast.plan.state)

    @property
    def life_verdict(self) -> str:
        plan, course = self.forecast.plan, self.forecast.course
        text = (
            f"Under {plan.setup.load:.5g} N{', the load found,' * bool(self.wanted_life)} the test lasts "
            f"{hours(course.life)} in {self.model}, and ends at {course.end.crack_length:.4g} mm: {course.end.cause}."
        )
        if self.edges:
            text += f" Within {plan.law.band} it lasts {hours(self.edges[0].life)} to {hours(self.edges[1].life)}."
        return text

    @property
    def validity_verdict(self) -> str:
        facts = self.forecast.summary()
        if not self.forecast.history["valid"].any():
            return "None of it will be valid for C*."
        return (
            f"It will be valid from {hours(facts['valid_from_h'])} to {hours(facts['valid_to_h'])}, for cracks of "
            "{valid_from_mm:.4g} to {valid_to_mm:.4g} mm, and span {valid_decades:.2f} decades of C*."
        ).format(**facts)

    @property
    def initiation_verdict(self) -> str:
        time, by_diagram = self.forecast.initiation_time, self.diagram.initiation_time
        text = f"The crack grows by {self.forecast.plan.onset:g} mm in {hours(time)}"
        if math.isnan(time):
            text = f"The test ends before the crack has grown by {self.forecast.plan.onset:g} mm"
        elif self.initiation_bounds:
            text += " (from {} with no incubation to {} with the longest, for a life of {} to {})".format(
                *map(hours, self.initiation_bounds), *(hours(edge.life) for edge in self.incubation_edges)
            )
        text += f". The failure assessment diagram gives {hours(by_diagram)}, with a toughness "
        text += f"{self.diagram.toughness.source}"
        if len(times := self.fits["initiation_time_h"][1:].dropna()) > 1:
            text += f"; by the Ramberg-Osgood fits, {hours(times.min())} to {hours(times.max())}"
        return f"{text}."

    @property
    def fe_verdict(self) -> str:
        if self.fe_diagram is None:
            return ""
        gap, ratios = self.fe_diagram["gap_pct"], self.fe_diagram["Lr"]
        return (
            f"The diagram's Kr lies {gap.min():+.1f} to {gap.max():+.1f} % from that of finite elements on the "
            f"isochronous curve, for Lr from {ratios.min():.1f} to {ratios.max():.1f}. Below them is the safe side."
        )

    @property
    def hold_gaps(self) -> pd.DataFrame | None:
        hold = self.forecast.plan.hold
        return hold.gaps if hold else None

    @property
    def hold_verdict(self) -> str:
        if (gaps := self.hold_gaps) is None:
            return ""
        opening, c_t = gaps["opening_gap_pct"], gaps["c_t_gap_pct"].dropna()
        return (
            "The transient is corrected by a finite element hold. The table alone lies "
            f"{opening.min():+.1f} to {opening.max():+.1f} % from its opening"
            + (f", and {c_t.min():+.0f} to {c_t.max():+.0f} % from its C(t)." if len(c_t) else ".")
        )

    @property
    def record_verdicts(self) -> list[str]:
        return [_remaining(overlay) for overlay in self.overlays]


def hours(value: float | str) -> str:
    time = float(value)
    return (
        "no time within reach"
        if math.isnan(time)
        else f"{time:,.0f} h"
        if 100 <= time < 1e7
        else f"{time:.3g} h"
    )


def _remaining(overlay: Overlay) -> str:
    facts = overlay.summary
    text = (
        f"{overlay.name}, under {facts['load_N']:.5g} N, has a crack of {facts['crack_length_mm']:.4g} mm after "
        f"{hours(facts['elapsed_h'])}, of a predicted life of {hours(facts['predicted_life_h'])}. "
    )
    if facts["remaining_life_h"] == 0:
        return f"{text}It has reached the predicted end."
    text += f"Remaining life: {hours(facts['remaining_life_h'])} by the law"
    if not math.isnan(facts["least_remaining_h"]):
        text += f" ({hours(facts['least_remaining_h'])} to {hours(facts['most_remaining_h'])})"
    if not math.isnan(facts["pace"]):
        text += f", and {hours(facts['remaining_at_pace_h'])} at its own pace, {facts['pace']:.2f} times the law's"
    return f"{text}."
