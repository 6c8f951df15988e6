"""All that the prediction's report and plots draw on, and what it comes to in words."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.creep.prediction import bounds
from crackfront.creep.prediction.calibration import Calibration
from crackfront.creep.prediction.diagram import Diagram
from crackfront.creep.prediction.forecast import Forecast
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.load_search import load_for, sweep
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.remaining import Overlay
from crackfront.provenance import Provenance
from crackfront.specimens.specimen import state_in_words

UNTESTED = (
    "Apart from any tests in this case, no predicted life has been compared with a measured test. "
    "The method is checked against finite elements and synthetic tests."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Content:
    """`fits` is the diagram's time by each fit."""

    title: str
    forecast: Forecast
    wanted_life: float | None
    calibration: Calibration
    diagram: Diagram
    fits: pd.DataFrame
    fe_diagram: pd.DataFrame | None
    overlays: list[Overlay]
    notes: list[str]
    findings: list[Finding]
    provenance: Provenance

    @property
    def is_range(self) -> bool:
        """Whether NSW stands in for a law, so that no single life is given."""
        return self.forecast.plan.law.is_range

    @cached_property
    def sensitivity(self) -> pd.DataFrame:
        return bounds.sensitivity(self.forecast.plan, self.calibration)

    @cached_property
    def life_bounds(self) -> tuple[float, float]:
        return self._bounds_of(self.forecast)

    @cached_property
    def load_bounds(self) -> tuple[float, float] | None:
        """The loads whose lower, and whose upper, bound is the wanted life. NaN where there is no such load."""
        return (self._load_for_bound(0), self._load_for_bound(1)) if self.wanted_life else None

    @cached_property
    def loads(self) -> pd.DataFrame:
        names = ("life_low_h", "life_high_h")
        return pd.DataFrame(
            each.summary() | dict(zip(names, self._bounds_of(each), strict=True))
            for each in sweep(self.forecast)
        )

    def facts_of(self, overlay: Overlay) -> dict[str, Any]:
        """With bounds that hold the remaining life by the law and at its pace. A range gives no single life."""
        facts = dict(overlay.summary)
        left, (low, high) = facts["remaining_life_h"], self._shares(overlay.plan)
        if self.is_range:
            facts |= {"predicted_life_h": math.nan, "remaining_life_h": left and math.nan}
        paced = {key: facts.pop(key) for key in ("pace", "remaining_at_pace_h")}
        least, most = (pick(left, paced["remaining_at_pace_h"]) for pick in (np.fmin, np.fmax))
        return facts | {"least_remaining_h": low * least, "most_remaining_h": high * most} | paced

    def _shares(self, plan: Plan) -> tuple[float, float]:
        return bounds.shares(self.sensitivity, plan, self.calibration)

    def _bounds_of(self, predicted: Forecast) -> tuple[float, float]:
        low, high = self._shares(predicted.plan)
        return low * predicted.course.life, high * predicted.course.life

    def _load_for_bound(self, side: int) -> float:
        try:
            return load_for(
                self.forecast.plan, self.wanted_life or 0.0, lambda plan: self._shares(plan)[side]
            )
        except InputError:
            return math.nan

    @property
    def records(self) -> pd.DataFrame:
        return pd.DataFrame(map(self.facts_of, self.overlays))

    @cached_property
    def initiation_bounds(self) -> list[float]:
        """In the shares of the life's where tests give the incubation; else by its least and its greatest."""
        plan = self.forecast.plan
        if self.calibration.values("delay") and not plan.initiation_time:
            return [share * self.forecast.initiation_time for share in self._shares(plan)]
        return [
            grow(replace(plan, delay=k)).time_at(plan.onset) for k in bounds.delays(plan, self.calibration)
        ]

    @property
    def model(self) -> str:
        return state_in_words(self.forecast.plan.state)

    @property
    def life_verdict(self) -> str:
        plan, course = self.forecast.plan, self.forecast.course
        span = " to ".join(map(hours, self.life_bounds))
        if self.is_range:
            lines = self.sensitivity.set_index("input").loc[bounds.LAW, ["low_pct", "high_pct"]]
            fast, slow = (hours(course.life * (1 + shift / 100)) for shift in lines)
            return (
                f"With no measured growth law there is no single life. Under {plan.setup.load:.5g} N"
                f"{', a middle load,' * bool(self.wanted_life)} the test lasts {span} in {self.model}. "
                f"The Nikbin-Smith-Webster (NSW) model alone gives {fast} to {slow}. Short tests of ductile steels "
                "lie near the longer life. Long tests and brittle steels tend to the shorter."
            )
        return (
            f"Under {plan.setup.load:.5g} N the test lasts {hours(course.life)}, with 95 % bounds of {span}. "
            f"It ends at {course.end.crack_length:.4g} mm, when {course.end.cause}. The model is in {self.model}."
        )

    @property
    def load_verdict(self) -> str:
        if not (self.load_bounds and self.wanted_life):
            return ""
        return " ".join(
            f"No load makes it last {side} {hours(self.wanted_life)} within those bounds."
            if math.isnan(load)
            else f"For a life of {side} {hours(self.wanted_life)} within those bounds, use {load:.5g} N."
            for side, load in zip(("at least", "at most"), self.load_bounds, strict=True)
        )

    @property
    def sensitivity_verdict(self) -> str:
        rows = self.sensitivity.dropna().head(3).to_dict("records")
        parts = ["{input} ({low_pct:+.0f} to {high_pct:+.0f} %)".format(**row) for row in rows]
        return f"What moves the life most: {', '.join(parts)}."

    @property
    def calibration_verdict(self) -> str:
        tests = self.calibration
        if not tests.lessons:
            return "No earlier test calibrates the prediction, so the creep constants are taken as given."
        creep, growth, delay = (tests.mean(name) for name in ("creep", "growth", "delay"))
        known = [at for each in tests.lessons if (at := each.given.setup.temperature) is not None]
        temperature = f", and holds for {np.mean(known):.0f} °C" if known else ""
        sentences = [
            f"The prediction is calibrated on {', '.join(tests.table['specimen'])}{temperature}.",
            f"The creep rate is {creep:.3g} times the material's."
            if creep
            else "The displacement shows too little creep, so the creep constants are taken as given.",
        ]
        if not growth:
            sentences.append("No crack has yet grown enough to try the growth law.")
        elif not tests.law:
            sentences.append(f"The growth rate is {growth:.3g} times the law's.")
        if delay and not self.forecast.plan.initiation_time:
            length = self.forecast.plan.incubation_length
            sentences.append(
                f"The first {length:g} mm take {delay:.3g} times as long as the law alone gives."
            )
        if misses := [100 * math.expm1(-miss) for miss in tests.misses]:
            sentences.append(
                f"Each test's life, predicted from the others, is off by {min(misses):+.1f} to {max(misses):+.1f} %."
            )
        return " ".join(sentences)

    @property
    def validity_verdict(self) -> str:
        facts = self.forecast.summary()
        subject = "Midway in that range, the test" if self.is_range else "The test"
        if not self.forecast.history["valid"].any():
            return (
                f"{subject} will at no time be valid for C*."
                if self.is_range
                else "No part of the test will be valid for C*."
            )
        when = (
            "" if self.is_range else f" from {hours(facts['valid_from_h'])} to {hours(facts['valid_to_h'])},"
        )
        return (
            f"{subject} will be valid{when} for cracks of "
            "{valid_from_mm:.4g} to {valid_to_mm:.4g} mm, and span {valid_decades:.2f} decades of C*."
        ).format(**facts)

    @property
    def initiation_verdict(self) -> str:
        time, by_diagram = self.forecast.initiation_time, self.diagram.initiation_time
        onset = f"{self.forecast.plan.onset:g} mm"
        text = f"The crack grows by {onset} in {hours(time)}"
        if math.isnan(time):
            text = f"The test ends before the crack has grown by {onset}"
        elif self.is_range:
            text = f"The crack grows by {onset} in about {100 * time / self.forecast.course.life:.0f} % of the life"
        elif self.initiation_bounds and not math.isnan(self.initiation_bounds[1]):
            text += " ({} to {})".format(*map(hours, self.initiation_bounds))
        if self.is_range and self.diagram.toughness.is_implied:
            return f"{text}."
        text += f". The failure assessment diagram gives {hours(by_diagram)}, with a toughness "
        text += f"{self.diagram.toughness.source}"
        if len(times := self.fits["initiation_time_h"][1:].dropna()) > 1 and times.max() > 1.01 * times.min():
            text += f". With the Ramberg-Osgood fits it gives {hours(times.min())} to {hours(times.max())}"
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
            "The early creep is corrected by a finite element model of this specimen. The stored results alone lie "
            f"{opening.min():+.1f} to {opening.max():+.1f} % from its opening"
            + (f", and {c_t.min():+.0f} to {c_t.max():+.0f} % from its C(t)." if len(c_t) else ".")
        )

    @property
    def record_verdicts(self) -> list[str]:
        return [_remaining(overlay, self.facts_of(overlay)) for overlay in self.overlays]


def hours(value: float | str) -> str:
    time = float(value)
    return (
        "no time within reach"
        if math.isnan(time)
        else f"{time:,.0f} h"
        if 100 <= time < 1e7
        else f"{time:.3g} h"
    )


def _remaining(overlay: Overlay, facts: dict[str, Any]) -> str:
    text = (
        f"{overlay.name}, under {facts['load_N']:.5g} N, has a crack of {facts['crack_length_mm']:.4g} mm after "
        f"{hours(facts['elapsed_h'])}. "
    )
    if overlay.plan.setup.final_crack_length:  # which is read on the broken specimen
        return f"{text}It has ended."
    if facts["remaining_life_h"] == 0:
        return f"{text}It has reached the predicted end."
    span = f"{hours(facts['least_remaining_h'])} to {hours(facts['most_remaining_h'])}"
    by_law = (
        span
        if math.isnan(facts["remaining_life_h"])
        else f"{hours(facts['remaining_life_h'])} by the law ({span})"
    )
    text += f"Remaining life, to {overlay.course.end.crack_length:.4g} mm: {by_law}"
    if not math.isnan(facts["pace"]):
        text += f", and {hours(facts['remaining_at_pace_h'])} at its own pace, {facts['pace']:.2f} times the law's"
    return f"{text}."
