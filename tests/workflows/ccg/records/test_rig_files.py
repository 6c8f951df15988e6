"""A logger's file as it is. logger.csv is synthetic: D is 0.015, phi 0.85, and 0.2 mm takes 419 h."""

import numpy as np
import pytest

import crackfront
from crackfront import InputError

OPENING, ACTIVE, REFERENCE, HOT = (
    "Mean extension (mm)",
    "PD active (mV)",
    "PD reference (mV)",
    "Temperature (C)",
)


def found(result, code):
    return [each["text"] for each in result.findings if each["code"] == code and each["level"] == "warning"]


def assert_right(result):
    assert (result.law.D, result.law.phi) == pytest.approx((0.015, 0.85), rel=0.01)
    assert result.specimens.initiation_time_h[0] == pytest.approx(419, rel=0.01)


def test_the_reference_potential_cancels_the_drift(stored):
    assert_right(crackfront.ccg(stored("logger")))
    without = crackfront.ccg(stored("logger", test={"read": {"columns": {"reference_potential": []}}}))
    assert without.specimens.initiation_time_h[0] == pytest.approx(372, rel=0.01)


@pytest.mark.parametrize(
    ("active", "reference"),
    [
        ("V [mV]", "Vref [mV]"),
        ("DCPD crack (mV)", "DCPD ref. (mV)"),
        ("Potential (mV)", "Reference (mV)"),
        ("U_Riss / mV", "U_Ref / mV"),
        ("Messspannung [mV]", "Referenzspannung [mV]"),
        ("DDP fissure (mV)", "DDP référence (mV)"),
        ("전위차 (mV)", "기준 전위 (mV)"),
    ],
)
def test_other_names_of_the_two_potentials(stored, active, reference):
    names = {ACTIVE: active, REFERENCE: reference}
    assert_right(crackfront.ccg(stored("logger", lambda record: record.rename(columns=names))))


def test_channels_can_be_named_and_a_corrected_potential_is_not_divided_again(stored):
    read = {"columns": {"potential": "ch1", "reference_potential": "ch2"}}
    names = {ACTIVE: "ch1 (mV)", REFERENCE: "ch2 (mV)"}
    assert_right(
        crackfront.ccg(stored("logger", lambda record: record.rename(columns=names), test={"read": read}))
    )

    def divided(record):
        return record.assign(**{"V/Vref": record.pop(ACTIVE) / record[REFERENCE]})

    assert_right(crackfront.ccg(stored("logger", divided)))


def test_a_reference_under_an_unknown_name_is_asked_about(stored):
    result = crackfront.ccg(stored("logger", lambda record: record.rename(columns={REFERENCE: "Ch 4 (mV)"})))
    assert "reference_potential" in found(result, "reference-unused")[0]


def two_gauges(first, second, bending=0.1):
    def split(record):
        opening = record.pop(OPENING)
        return record.assign(**{first: 1 + (1 + bending) * opening, second: (1 - bending) * opening})

    return split


@pytest.mark.parametrize(
    "names",
    [
        ("LVDT 1 (mm)", "LVDT 2 (mm)"),
        ("LLD left [mm]", "LLD right [mm]"),
        ("Extensometer A, mm", "Extensometer B, mm"),
    ],
)
def test_two_gauges_are_averaged(stored, names):
    result = crackfront.ccg(stored("logger", two_gauges(*names)))
    assert_right(result)
    assert not found(result, "gauges-disagree")


def test_a_dead_gauge_is_warned_of_and_two_specimens_are_not_averaged(stored):
    assert found(
        crackfront.ccg(stored("logger", two_gauges("LLD 1 (mm)", "LLD 2 (mm)", 1))), "gauges-disagree"
    )
    names = ("LLD specimen 1 (mm)", "LLD specimen 2 (mm)")
    with pytest.raises(InputError, match="2 columns could be the displacement") as refusal:
        crackfront.ccg(stored("logger", two_gauges(*names)))
    assert "--" not in str(refusal.value)
    assert_right(
        crackfront.ccg(
            stored("logger", two_gauges(*names), test={"read": {"columns": {"displacement": names}}})
        )
    )


def test_an_extension_does_not_take_the_place_of_a_named_gauge(stored):
    def beside(record):
        return record.rename(columns={OPENING: "Displacement gauge (mm)"}).assign(
            **{"Extension (mm)": record[OPENING] * 2}
        )

    assert_right(crackfront.ccg(stored("logger", beside)))


@pytest.mark.parametrize(
    ("heading", "values", "stated", "doubt"),
    [
        (HOT, 550 + np.sin(np.arange(280)), 550, None),
        ("Temp", 823.15 + np.zeros(280), 550, None),
        ("Specimen temp. (°F)", 1022 + np.zeros(280), 565, "-15.0 °C from 565 °C"),
        (HOT, 550 - 11.0 * (abs(np.arange(280) - 100) < 10), None, "-11.0 °C from 550 °C"),
    ],
)
def test_the_temperature_is_held_against_the_tests(stored, heading, values, stated, doubt):
    case = stored(
        "logger",
        lambda record: record.drop(columns=HOT).assign(**{heading: values}),
        test={"temperature": stated},
    )
    result = crackfront.ccg(case)
    assert [doubt in text for text in found(result, "temperature-strays")] == [True] * bool(doubt)
    assert result.specimens.reason[0] == "temperature" * bool(doubt) and result.specimens.valid[0] == (
        not doubt
    )


def test_a_load_that_is_not_the_cases_fails_its_criterion(stored):
    result = crackfront.ccg(stored("runaway", lambda record: record.assign(**{"Load (kN)": 12.18})))
    assert "+1.5 %" in found(result, "load-strays")[0] and result.specimens.reason[0] == "load"


def power_cut(record):
    record[HOT], cut = 550.0, record["Time (h)"].between(2000, 2200)
    record.loc[cut, [OPENING, ACTIVE, REFERENCE, HOT]] = [0, 0, 0, 20]
    return record


def test_an_excluded_span_is_left_out_whatever_it_holds(stored):
    with pytest.raises(InputError, match="exclude in \\[test\\]"):
        crackfront.ccg(stored("logger", power_cut))
    result = crackfront.ccg(stored("logger", power_cut, test={"exclude": [[2000, 2200]]}))
    assert_right(result)
    across = result.rates[result.rates.reason.str.contains("across an excluded span")]
    assert 1 <= len(across) <= 2 and across.time_h.between(1700, 2500).all()
    assert result.specimens.valid[0] and not any(text.startswith("logger") for text in result.warnings)


def test_the_final_length_is_not_applied_to_a_record_whose_end_is_excluded(stored):
    result = crackfront.ccg(stored("runaway", test={"exclude": [[4000, 5000]]}))
    assert pytest.approx(0.02, rel=1e-3) == result.law.D and found(result, "final-length-unused")
    kept = crackfront.ccg(stored("runaway", test={"exclude": [[4000, 4355]]}))
    assert pytest.approx(0.02, rel=1e-3) == kept.law.D and not found(kept, "final-length-unused")


def test_a_headers_final_length_does_not_stop_a_test_that_still_runs(stored, tmp_path):
    case = stored("logger")
    lines = case["test"]["record"].read_text().splitlines()
    (tmp_path / "part.csv").write_text("\n".join([lines[0], "Final crack length (mm),33", *lines[1:50], ""]))
    result = crackfront.ccg(case | {"test": case["test"] | {"record": tmp_path / "part.csv"}})
    assert result.specimens.initiation_time_h[0] == pytest.approx(419, rel=0.01)
    assert "not corrected" in found(result, "final-length-mismatch")[0]


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ({"exclude": [[9000, 9100]]}, "runs from 0 to 4074.49 h, and exclude has 9000 to 9100 h"),
        ({"exclude": [200, 300]}, r"test.exclude: cannot be \[200, 300\]. Give each span"),
        ({"exclude": [[0, 5000]]}, "too few points: 0 under load and not excluded"),
        ({"growth_start": 5000}, "growth_start is 5000 h"),
        ({"growth_start": 50, "initial_potential": 0.0012}, "Keep one of them"),
    ],
)
def test_impossible_spans_and_starts(stored, test, message):
    with pytest.raises(InputError, match=message):
        crackfront.ccg(stored("logger", test=test))


@pytest.mark.parametrize("signal", ["potential", "length"])
def test_growth_starts_where_the_user_sees_blunting_end(make_case, signal):
    """For 60 h the signal follows the opening, by 0.3 mm in all, and the crack stands still."""
    time = np.linspace(0, 300, 601)
    crack, blunting = 25 + 0.01 * np.maximum(time - 60, 0), np.minimum(time / 60, 1)
    columns, test = {"time": time, "crack": crack + 0.3 * blunting}, {}
    if signal == "potential":
        potential = np.arccosh(np.cosh(np.pi * 10 / 200) / np.cos(np.pi * crack / 100)) * (
            1 + 0.014 * blunting
        )
        columns, test = {"time": time, "crack": None, "PD [mV]": potential}, {"probe_spacing": 10}
    assert crackfront.ccg(make_case(columns, test=test)).specimens.initiation_time_h[0] < 45
    result = crackfront.ccg(make_case(columns, test=test | {"growth_start": 60}))
    assert result.specimens.initiation_time_h[0] == pytest.approx(80, rel=1e-3)
    assert result.rates.da_dt_mm_per_h[result.rates.valid].to_numpy() == pytest.approx(0.01, rel=1e-3)
    axis = result.plot("signal").axes[0]
    assert axis.get_xlabel() == "Displacement (mm)" and any(
        text.get_text().endswith(" h") for text in axis.texts
    )
