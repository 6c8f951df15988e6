"""The pages of one test: specimen and conditions, the record, each validity criterion, and the table of rates."""

import datetime
from collections.abc import Iterator

import pandas as pd

from crackfront.common.writing import number_text
from crackfront.creep.judging.criteria import Criterion
from crackfront.creep.judging.outcome import Outcome
from crackfront.creep.record.growth import Growth
from crackfront.reports.builder import Report
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.plots import record as record_plots
from crackfront.workflows.ccg.plots import replay as replay_plots
from crackfront.workflows.ccg.report import as_tested

_MOST_ROWS = 300
_PANEL_HEIGHT = 58.0  # mm


def add(report: Report, content: Content, outcome: Outcome) -> None:
    test, record = outcome.test, outcome.test.record
    report.heading(f"Test {outcome.name}", new_page=True)
    report.facts(dict(_conditions(content, outcome)), "Specimen and conditions", columns=2)
    signal = "potential" if test.setup.probe_spacing else "crack length"
    caption = f"The record under load, and the parts of the displacement rate. The {signal} against the displacement "
    caption += "is straight while the tip only blunts, and bends away when the crack starts to grow."
    caption += " Shaded hours are excluded." * bool(test.setup.exclude)
    caption += " Dashed lines are the limits of the temperature." * bool(record.temperature)
    rows = 3 if record.loading or record.temperature else 2
    figure = record_plots.plot_record(outcome, content.units, content.ramps.checks.get(outcome.name))
    report.figure(figure, caption, height=rows * _PANEL_HEIGHT)
    as_tested.add_in_brief(report, content, outcome)
    report.table(criteria_table(outcome), f"Validity: this test is {verdict_on(outcome)}")
    if rows == 2:  # the validity has filled this page, all but a line or two
        report.page_break()
    _add_rates(report, content, outcome)
    report.subheading("How the record was read")
    report.note(" ".join([*record.notes, _thinning(test)]))
    as_tested.add(report, content, outcome)
    if overlay := content.overlays.get(outcome.name):
        report.subheading("The test replayed by finite elements")
        report.paragraph(f"The crack was grown through a model, as it grew in the test. {overlay.statement}")
        report.figure(
            replay_plots.plot_replay(test, overlay),
            f"A crack grown along the record, through cells of {overlay.cell:.3g} mm. The record is shifted to "
            "meet it at the first row under load.",
            height=70,
        )
        report.figure(
            replay_plots.plot_wake(overlay),
            "The strain left at the last crack length, in 3D on the mid-plane. Triangles mark the first and last tip.",
            height=70,
        )


def verdict_on(outcome: Outcome) -> str:
    reason = outcome.summary["reason"]
    return f"not valid ({reason})" if reason else "valid for K" if outcome.is_brittle else "valid"


def dates_of(test: Growth) -> list[datetime.date]:
    """Of the loading and of the last row, if the record has dates."""
    record = test.record
    hours = (record.force_applied, record.time[-1])
    return (
        [(record.started + datetime.timedelta(hours=each)).date() for each in hours] if record.started else []
    )


def criteria_table(outcome: Outcome) -> pd.DataFrame:
    def result(criterion: Criterion) -> str:
        if criterion.rows_met is not None:
            return f"met in {criterion.rows_met} of {len(outcome.rates)} rows"
        return {True: "met", False: "NOT MET", None: "not checked"}[criterion.is_met]

    rows = [(each.name, each.limit, each.value, result(each)) for each in outcome.criteria]
    return pd.DataFrame(rows, columns=["Criterion", "Limit", "Value", "Result"])


def _conditions(content: Content, outcome: Outcome) -> Iterator[tuple[str, str]]:
    test, summary = outcome.test, outcome.summary
    setup, specimen, record = test.setup, test.setup.specimen, test.record

    def hours(key: str, absent: str) -> str:
        return absent if pd.isna(summary[key]) else f"{number_text(float(summary[key]))} h"

    yield "Type", specimen.name
    if content.welds:
        yield "Crack lies in", summary["crack_in"]
    yield "Width", f"{specimen.width:.5g} mm"
    yield "Thickness", f"{specimen.thickness:.5g} mm"
    grooves = f"{100 * specimen.side_groove:.3g} %, leaving {specimen.net_thickness:.4g} mm"
    yield "Side grooves", grooves if specimen.side_groove else "none"
    yield "Initial crack length", f"{specimen.crack_length:.3f} mm"
    yield (
        "Final length, measured",
        f"{setup.final_crack_length:.3f} mm" if setup.final_crack_length else "not given",
    )
    yield "Final length, by the signal", f"{record.crack.signal_final or record.crack_length[-1]:.3f} mm"
    yield (
        "Crack signal",
        f"potential, probes {setup.probe_spacing:g} mm apart" if setup.probe_spacing else "as logged",
    )
    yield "Gauge", setup.recorded.label + (f", over {setup.gauge_length:g} mm" if setup.gauge_length else "")
    yield "Load", f"{setup.load / 1000:.5g} kN"
    yield "Temperature", "not stated" if test.temperature is None else f"{test.temperature:g} °C"
    final_k = specimen.stress_intensity(setup.load, record.crack_length[-1]) / SQRT_MM_PER_SQRT_M
    yield "K, first and last", f"{summary['initial_k_MPa_sqrt_m']:.4g} and {final_k:.4g} MPa √m"
    if pd.notna(ratio := summary["initial_load_ratio"]):
        yield "Load over the yield load P0", f"{ratio:.2f} at the start"
    if dates := dates_of(test):
        yield "Dates", f"{dates[0]} to {dates[1]}"
    yield "Duration", hours("duration_h", "")
    yield (
        f"Initiation at {content.settings.initiation_extension:g} mm",
        hours("initiation_time_h", "not in the record"),
    )
    if not outcome.is_brittle:
        yield "Transition time", hours("transition_time_h", "not reached")
    if setup.exclude:
        yield "Excluded", ", ".join(f"{start:g} to {end:g} h" for start, end in setup.exclude)
    if setup.growth_start is not None:
        yield "Start of growth", f"set at {setup.growth_start:g} h"
    for name, readings in (("Initial front", setup.initial_front), ("Final front", setup.final_front)):
        if readings:
            yield name, ", ".join(f"{each:g}" for each in readings) + " mm"
    # A space keeps a user's name apart from one of ours that is spelt alike.
    yield from ((f"{name[:1].upper()}{name[1:]} ", text) for name, text in setup.details.items())


def _add_rates(report: Report, content: Content, outcome: Outcome) -> None:
    units, every = content.units, 1 + (len(outcome.rates) - 1) // _MOST_ROWS
    rates, reasons = units.rows(outcome.rates.iloc[::every]), outcome.reasons.iloc[::every].str.split("; ")
    numbers = {text: number for number, text in enumerate(dict.fromkeys(filter(None, reasons.explode())), 1)}

    def shown(column: str, form: str) -> list[str]:
        return ["-" if pd.isna(value) else f"{value:{form}}" for value in rates[column]]

    table = {"Time\n(h)": shown("time_h", ".1f" if rates["time_h"].max() > 20 else ".3f")}
    table |= {
        "Crack\n(mm)": shown("crack_length_mm", ".3f"),
        f"da/dt\n({units.rate_unit})": shown("da_dt_mm_per_h", ".2e"),
    }
    for part in (
        "total",
        "elastic",
        "plastic",
        *["uncracked"] * bool(outcome.test.setup.gauge_length),
        "creep",
    ):
        table[f"{part.capitalize()}\n({units.rate_unit})"] = shown(f"{part}_rate_mm_per_h", ".2e")
    table |= {"Creep\nshare": shown("creep_share", ".2f"), "K\n(MPa √m)": shown("k_MPa_sqrt_m", ".2f")}
    if not outcome.is_brittle:
        table[f"C*\n({units.c_star_name})"] = shown("c_star_N_per_mm_h", ".2e")
    table["Valid"] = [
        "no: " + ", ".join(str(numbers[text]) for text in own) if own[0] else "yes" for own in reasons
    ]
    caption = "Rates. The total displacement rate is split into its elastic, plastic and creep parts"
    caption += f". One row in {every} is shown; rates.csv has them all" * (every > 1)
    report.table(pd.DataFrame(table), caption, muted=~outcome.valid.iloc[::every])
    if numbers:
        report.note("Not valid: " + "; ".join(f"{number} = {text}" for text, number in numbers.items()) + ".")


def _thinning(test: Growth) -> str:
    if test.increment is None:
        return f"Each of the {len(test.points)} points under load was used as logged."
    return (
        f"{test.record.time.size} rows under load were averaged to {len(test.points)} points, in steps of "
        f"{test.increment:.3g} mm of growth."
    )
