"""Dates and times of day become hours from the first row. Python's datetime and zoneinfo write the files."""

import io
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crackfront
from crackfront.common.errors import InputError
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import FORCE, TIME
from crackfront.records.reader import read_record

START = datetime(2025, 4, 13, 17)
HOURS = 3.5 * np.arange(150)  # into May, through noon and midnight


def stamps(start=START, hours=HOURS):
    return [start + timedelta(hours=float(hour)) for hour in hours]


def export(names, form, moments=None, mark=","):
    """`form` is a format of strftime, or a function."""
    write = form if callable(form) else lambda moment: moment.strftime(form)
    rows = [f"{write(moment)}{mark}{row + 1}" for row, moment in enumerate(moments or stamps())]
    return "\n".join([f"{names}{mark}Force [N]", *rows, ""])


def read(data, **options):
    source = io.StringIO(data) if isinstance(data, str) else data
    return read_record(source, [TIME.but(required=True), FORCE], ReadOptions(**options))


def assert_read(data, hours=HOURS, start=START, **options):
    record = read(data, **options)
    np.testing.assert_allclose(record.numbers(TIME), hours, atol=1e-9)
    assert record.numbers(FORCE)[0] == 1
    assert (record.started(TIME), record.findings) == (start, [])
    return record


def korean(t):
    return f"{t.year}. {t.month}. {t.day}. {'오후' if t.hour > 11 else '오전'} {t:%I:%M:%S}"


FORMS = [
    ("Date,Time", "%d/%m/%Y,%H:%M:%S", ","),
    ("Time,Date", "%H:%M,%Y-%m-%d", ","),
    ("Datum;Uhrzeit", "%d.%m.%Y;%H:%M:%S,000", ";"),
    ("Datum\tZeit", "%d.%m.%y\t%H:%M", "\t"),
    ("Date;Heure", "%d/%m/%y;%H:%M:%S", ";"),
    ("날짜,시각", "%y-%m-%d,%H:%M:%S", ","),
    ("Date,Time", "%Y%m%d,%H:%M:%S", ","),
    ("Date,Time", lambda t: f"{openpyxl.utils.datetime.to_excel(t.date()):.0f},{t:%H:%M:%S}", ","),
    ("Fecha,Hora", "%d-%m-%Y,%H:%M:%S", ","),
    ("Date Time", "%m/%d/%Y %H:%M:%S", " "),
    ("Date (mm/dd/yy),Time (hh:mm:ss)", "%m/%d/%y,%I:%M:%S %p", ","),
    ("Calibrated,Date,Time", "02/01/2024,%d/%m/%Y,%H:%M:%S", ","),
    ("Time", "%d/%m/%Y %H:%M:%S", ","),
    ("Date", "%d.%m.%Y %H:%M", ";"),
    ("Timestamp", lambda t: f"{t.month}/{t.day}/{t.year} {t.hour % 12 or 12}:{t:%M %p}", ","),
    ("Date/Time", "%d-%b-%Y %H:%M:%S.%f", ","),
    ("Date/Time", "%d %B %y %H:%M", ","),
    ("Time", '"%b %d, %Y, %I:%M %p"', ","),
    ("日時", "%Y/%m/%d %H:%M", ","),
    ("일시", korean, ","),
    ("일시", "%Y년 %m월 %d일 %H:%M", "\t"),
    ("Time", lambda t: f"{t:%d/%m/%Y %H:%M}".removesuffix(" 00:00"), ","),
    (
        "Date,Time",
        lambda t: f"{t:%d/%m/%Y}" * (t.hour + t.minute / 60 < 3.5 or t == START) + f",{t:%H:%M}",
        ",",
    ),
]


@pytest.mark.parametrize(("names", "form", "mark"), FORMS)
def test_form(names, form, mark):
    record = assert_read(export(names, form, mark=mark))
    assert record.unused() == ["'Calibrated'"] * names.startswith("Calibrated")


def test_a_header_block_above_dates_is_no_second_table():
    head = "".join(f"Size {letter},5 mm\n" for letter in "ABCDEF") + "Started,13/04/2025\n\n"
    record = assert_read(head + export("Date,Time", "%d/%m/%Y,%H:%M:%S", stamps()[:9]), HOURS[:9])
    assert (
        "Time: column 1 'Date' and column 2 'Time', in h from the first row, 2025-04-13 17:00:00."
        in record.notes
    )


def test_daily_readings_need_no_time_of_day():
    hours, start = 24 * np.arange(20), datetime(2025, 5, 1)
    assert_read(export("Date", "%d/%m/%Y", stamps(start, hours)), hours, start)
    with pytest.raises(InputError, match="has no time column"):
        read(export("Date", "%d/%m/%Y"))


@pytest.mark.parametrize("layout", ["one", "two", "twice"])
def test_cells_of_a_workbook_and_of_a_frame(layout, tmp_path):
    columns = {
        "one": {"Time": stamps()},
        "two": {"Date": [t.date() for t in stamps()], "Time": [t.time() for t in stamps()]},
        "twice": {"Date": [t.date() for t in stamps()], "Time": [t.replace(1901, 1, 1) for t in stamps()]},
    }[layout] | {"Force [N]": range(1, len(HOURS) + 1)}
    book = openpyxl.Workbook()
    for row in [list(columns), *zip(*columns.values(), strict=True)]:
        book.active.append(row)
    book.save(tmp_path / "test.xlsx")
    assert_read(tmp_path / "test.xlsx")
    assert_read(pd.DataFrame(columns))


@pytest.mark.parametrize("name", ["Elapsed (h)", "Time (h)", "Hours", "Time under load [h]", "Test time [h]"])
def test_an_elapsed_time_goes_before_the_stamps(name):
    def write(t):
        return f"{t:%d/%m/%Y,%H:%M:%S},{(t - START) / timedelta(hours=1) + 7}"

    text = export(f"Date,Time,{name}", write)
    assert_read(text, HOURS + 7)
    for chosen in ("Date", 2, [1, 2]):
        assert_read(text, columns={"time": chosen})


def test_a_time_that_does_not_count_up_leaves_the_stamps_in_place():
    assert_read(export("Date,Time,Scan time (s)", "%d/%m/%Y,%H:%M:%S,%M"))


@pytest.mark.parametrize("rows", [6, 150])
def test_hours_and_minutes_from_the_start_are_not_added_to_the_date(rows):
    def write(t):
        minutes = (t - START) // timedelta(minutes=1)
        return f"{t:%d/%m/%Y},{minutes // 60}:{minutes % 60:02}:00"

    record = read(export("Date,Time", write, stamps()[:rows]))
    assert record.numbers(TIME).tolist() == HOURS[:rows].tolist()


def test_rows_left_out_do_not_move_the_zero():
    record = read(export("Date,Time", "%d/%m/%Y,%H:%M:%S").replace(":00,1\n", ":00,\n"))
    part = record.complete(TIME, FORCE)
    assert (part.numbers(TIME).tolist(), part.started(TIME)) == (HOURS[1:].tolist(), START)


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%y/%m/%d %H:%M", "%d/%m/%y %H:%M"])
def test_a_clock_that_runs_through_midnight_shows_the_order(form):
    start = datetime(2012, 2, 1, 9)
    assert_read(export("Time", form, stamps(start, HOURS[:20])), HOURS[:20], start)


def test_within_one_day_the_order_matters_only_to_the_date():
    text = export("Time", "%d/%m/%Y %H:%M", stamps(start := datetime(2025, 2, 1, 9), HOURS[:4]))
    assert_read(text, HOURS[:4], None)
    assert_read(text, HOURS[:4], start, date_order="Day first")


@pytest.mark.parametrize("hours", [[0, 24, 48, 72], [0, 1, 2, 24, 25, 26]])
def test_an_open_order_is_refused_until_it_is_given(hours):
    text = export("Date,Time", "%d/%m/%Y,%H:%M", stamps(start := datetime(2025, 6, 1, 9), hours))
    with pytest.raises(
        InputError, match=r"'02/06/2025' in column 1 'Date' can be read day-first or month.*date.order"
    ):
        read(text).numbers(TIME)
    assert read(text).started(TIME) is None
    assert_read(text, hours, start, date_order="day-first")
    assert read(text, date_order="month-first").numbers(TIME)[hours.index(24)] == 31 * 24


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("14/04/2025,03", "31/04/2025,03", {}, "line 5: '31/04/2025' in column 1 'Date' is not a date"),
        ("14/04/2025,03", "paused,03", {}, "line 5: 'paused' in column 1 'Date' is not a date"),
        ("14/04/2025,03", "2025-04-14,03", {}, "line 5: .* a spreadsheet may have swapped"),
        (
            "14/04/2025,03:30",
            "14/04/2025,03:70",
            {},
            "line 5: '03:70' in column 2 'Time' is not a time of day",
        ),
        (
            "14/04/2025,03:30",
            "14/04/2025,33:30",
            {},
            "line 5: '33:30' in column 2 'Time' is not a time of day",
        ),
        ("14/04/2025,03:30", "14/04/2025,03:30Z", {}, "line 5: .* not written as the first"),
        ("", "", {"date_order": "month-first"}, "line 2: .* is not a date if read month-first"),
        ("", "", {"date_order": "european"}, "Use one of: day-first, month-first, year-first"),
    ],
)
def test_faults_are_named(old, new, options, message):
    with pytest.raises(InputError, match=message):
        read(export("Date,Time", "%d/%m/%Y,%H:%M").replace(old, new), **options).numbers(TIME)


def local(zone, start, hours):
    return [moment.astimezone(ZoneInfo(zone)) for moment in stamps(start.replace(tzinfo=UTC), hours)]


@pytest.mark.parametrize("form", [datetime.isoformat, "%Y-%m-%d %H:%M:%S %z"])
@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/St_Johns"])
def test_offsets_from_utc_are_followed(form, zone):
    moments = local(zone, datetime(2025, 3, 1), 2 * HOURS)
    assert_read(export("Time", form, moments), 2 * HOURS, moments[0])
    assert_read(pd.DataFrame({"Time": moments, "Force [N]": 1}), 2 * HOURS, moments[0])


@pytest.mark.parametrize("step", [0.25, 1, 2, 7.004, 24])
@pytest.mark.parametrize(
    "zone",
    [
        *("Europe/London", "Europe/Berlin", "Europe/Helsinki", "America/Chicago"),
        *("Australia/Sydney", "Pacific/Auckland", "Asia/Seoul"),
    ],
)
def test_a_year_of_local_stamps_gives_the_true_hours(zone, step):
    hours = np.arange(0, 8000, step)
    moments = local(zone, datetime(2024, 1, 13), hours)
    record = read(export("Time", lambda t: t.isoformat()[:19], moments))
    np.testing.assert_allclose(record.numbers(TIME), hours, atol=1e-3)
    assert sum("summer time" in note for note in record.notes) == (0 if zone == "Asia/Seoul" else 2)


@pytest.mark.parametrize("start", [datetime(2025, 3, 29, 20), datetime(2025, 10, 25, 20)])
def test_a_change_of_clocks_is_found_among_uneven_steps(start):
    hours = np.append(0, np.random.default_rng(1).integers(1, 20, 80).cumsum() / 60)
    record = read(export("Time", "%Y-%m-%d %H:%M", local("Europe/Berlin", start, hours + 1e-6)))
    np.testing.assert_allclose(record.numbers(TIME), hours, atol=1e-9)


def test_a_pause_of_an_hour_on_another_night_stays():
    hours = np.delete(np.arange(60) / 4, range(24, 28))
    start = datetime(2025, 3, 22, 20)
    assert len(assert_read(export("Time", "%Y-%m-%d %H:%M", stamps(start, hours)), hours, start).notes) == 3


def test_a_change_of_clocks_that_a_long_pause_may_hide_is_named():
    hours, start = np.r_[0:10, 50:60], datetime(2025, 3, 28, 20)
    record = assert_read(export("Time", "%Y-%m-%d %H:%M", stamps(start, hours)), hours, start)
    assert "changed their clocks on 2025-03-30, just before line 12" in record.notes[2]


def test_a_header_block_without_data_is_not_taken_for_the_table():
    with pytest.raises(InputError, match="line 5: holds no rows of numbers under its column names"):
        read("Material,9Cr steel\nWidth,50 mm\nThickness,25 mm\n\nDate,Time,Force [N]\n")


@pytest.mark.parametrize(
    ("start", "form"),
    [
        (datetime(2025, 3, 29, 19), "%Y-%m-%d %H:%M:%S"),
        (datetime(2025, 10, 25, 19), "%Y-%m-%d %H:%M:%S"),
        (datetime(2025, 3, 29, 19), datetime.isoformat),
        (datetime(2025, 3, 29, 19), "%d/%m/%Y %H:%M:%S"),
        (datetime(2025, 10, 25, 19), "%Y-%m-%d,%H:%M:%S"),
    ],
)
def test_a_creep_rate_is_right_across_a_change_of_clocks(start, form):
    hours = np.arange(193) / 12
    strain = 0.2 * hours - 0.8 * np.expm1(-hours / 0.7) + 1.2 * (hours / 16) ** 12  # per cent
    write = form if callable(form) else lambda moment: moment.strftime(form)
    moments = local("Europe/Berlin", start, hours + 1e-7)
    rows = [f"{write(moment)},{value:.5f}" for moment, value in zip(moments, strain, strict=True)]
    names = "Date,Time" if rows[0].count(",") == 2 else "Time"
    text = "\n".join(["Stress (MPa),150", f"{names},Strain (%)", *rows])
    result = crackfront.norton([io.StringIO(text)], exponent=5)
    assert result.curves["minimum_rate_per_h"][0] == pytest.approx(2e-3, rel=0.01)
