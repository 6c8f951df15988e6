"""What is done to many lines or cells at once gives, to the bit, what the rules give for each alone."""

import csv
import io
import itertools
import random

import numpy as np
import pytest

from crackfront.common.errors import InputError
from crackfront.records import quantities as q
from crackfront.records.formats import cells, delimited, lines
from crackfront.records.reader import read_record
from crackfront.records.values import floats, numerals
from crackfront.validation.benchmarks import reader as benchmark

WANTED = (q.TIME, q.FORCE, q.STRAIN, q.EXTENSION, q.SPECIMEN)
NAMES = [("time", "s"), ("force", "kN"), ("strain", "%"), ("extension", "mm"), ("specimen", "")]
NUMBERS = ["{:.5f}", "{:.3f}", "{:.0f}", "{!r}", "{:.6e}", "{:+.2E}", "{:,.2f}", "{:.1f} mm", "{:.25f}"]
ODD_CELLS = [
    *("", " ", "-", ".", "NaN", "n/a", "NA", "inf", "True", "1e999", "1e-999", "-0", "1e", "e5", "1.2.3", "1-2"),
    *("1,234", "1.234", "0,123.456", "1.234.567,5", "1 234", "5,", "5.", "1_0", "0x1A", "1D3", "\u22121", "\uff11"),
    *("2N", "3 mm2", "3 mm7", "1:02:03", "1:62:03", "2024-01-02", "2024-13-02 03:04", "2024-01-02T03:04:05Z"),
    *('"', '""', '"1', '1"', '"a""b"', '"a,b; c"', '" 1 "', '\t"1"', '"1" ', '"1"2', '"a\nb"', "#", "ä", "9" * 70),
    *("\u00a01", "1\u3000", "\x0c1", "1\x1f", "1\t", "a b", "x" * 70),
]  # fmt: skip
ODD_LINES = [
    "",
    " ",
    "paused",
    "# note 1 2",
    "Mean{0}1{0}2",
    "{0}{0}",
    "1",
    "1{0}2{0}3{0}4{0}5{0}6{0}7",
    "{1}",
]


def synthetic_export(seed):
    """A table in one of the usual forms, with up to four faults."""
    dice = random.Random(seed)
    delimiter = dice.choice([",", ",", ";", "\t", " ", "|", ", ", "\t\t", "   "])
    mark, quote, pad = dice.choice("..,"), dice.choice(["", "", '"']), dice.choice([0, 0, 14])
    names = NAMES[: dice.randint(2, 5)]
    count = dice.choice([3, 25, 60])
    columns = [
        [
            form.format(dice.uniform(-1, 3) * scale).translate({46: mark, 44: ",."[mark == ","]})
            for _ in range(count)
        ]
        for form, scale in [(dice.choice(NUMBERS), dice.choice([1, 1000])) for _ in names]
    ]
    if form := dice.choice(["", "", "", "2024-01-02T03:{:02}:00", "7:{:02}:30", "1{}.03.2024", "run{}"]):
        columns[dice.choice([0, -1])] = [form.format(row) for row in range(count)]
    rows = [*zip(*names, strict=True), *zip(*columns, strict=True)]
    rows = [[f"{quote}{cell}{quote}".rjust(pad) for cell in row] for row in rows]
    for _ in range(dice.randint(0, 2)):
        dice.choice(rows)[dice.randrange(len(names))] = dice.choice(ODD_CELLS)
    trailing = dice.choice(["", "", delimiter])
    text = [delimiter.join(row) + trailing for row in rows]
    for _ in range(dice.randint(0, 2)):
        text.insert(dice.randint(2, len(text)), dice.choice(ODD_LINES).format(delimiter, text[0]))
    whole = dice.choice(["\n", "\r\n"]).join([f"Prüfer{delimiter}7", *text, ""])
    whole = whole[: len(whole) - dice.choice([0, 0, 0, 1, 4, 11])]
    return whole.encode(dice.choice(["utf-8", "utf-8", "cp1252", "utf-16"]), "replace")


def attempt(action, *arguments, **keywords):
    try:
        result = action(*arguments, **keywords)
    except InputError as error:
        return str(error)
    return result.tobytes() if isinstance(result, np.ndarray) else result


def outcome(content):
    """All that a caller can learn of a file."""
    record = attempt(read_record, io.BytesIO(content), WANTED)
    if isinstance(record, str):
        return record
    found = [record.lines.tolist(), record.names]
    for quantity in WANTED[:-1]:
        found += [attempt(record.text, quantity), attempt(record.numbers, quantity, blanks=True)]
    part = attempt(record.complete, q.FORCE)
    found.append(part if isinstance(part, str) else attempt(part.numbers, q.TIME))
    return [*found, record.notes, record.findings]


def one_at_a_time(patch):
    patch.setattr(delimited, "split_simple", lambda text, *_: ([], np.ones(len(text), dtype=bool)))
    patch.setattr(numerals, "_answers", lambda ask, column: np.array([*map(ask, column.tolist())], dtype=int))
    patch.setattr(floats, "_MANY", np.inf)


def in_small_batches(patch):
    """A short file then takes every turn that a long one does."""
    patch.setattr(lines, "_BLOCK", 1000)
    patch.setattr(cells, "_BATCH", 40)
    patch.setattr(floats, "_MANY", 30)


def test_faulty_exports_read_alike_in_bulk_and_one_line_at_a_time():
    exports = list(map(synthetic_export, range(120)))
    found = []
    for route in (one_at_a_time, in_small_batches):
        with pytest.MonkeyPatch.context() as patch:
            route(patch)
            found.append(list(map(outcome, exports)))
    for content, careful, bulk in zip(exports, *found, strict=True):
        assert bulk == careful, content
    assert sum(not isinstance(read, str) and isinstance(read[5], bytes) for read in found[0]) > 50


@pytest.mark.parametrize("delimiter", ",\t ")
def test_every_short_line_that_counts_as_simple_is_split_as_the_rules_split_it(delimiter):
    texts = ["".join(signs) for size in range(7) for signs in itertools.product('1,\t "', repeat=size)]
    width = 2 if delimiter == " " else None
    parts, odd = lines.split_simple(lines.Lines("\n".join(texts).encode()), delimiter, width)
    assert (~odd).sum() > 1000
    for part in parts:
        rows = itertools.batched(part.cells.arranged(np.ravel).tolist(), part.cells.shape[1])
        for line, size, row in zip(part.lines, part.widths, rows, strict=True):
            text = texts[line - 1]
            expected = (
                delimited._tokens(text)
                if width
                else next(csv.reader([text], delimiter=delimiter, skipinitialspace=True)) or [""]
            )
            assert list(row[:size]) == [cell.strip() for cell in expected], text


def test_cells_of_one_shape_are_told_apart_where_their_digits_matter():
    dice = random.Random(0)
    texts = [
        "".join(dice.choice("0123679") if sign.isdigit() else sign for sign in cell)
        for cell in [*ODD_CELLS, "1 1/s", "1 in2", "1 234,567.8"] * 20
        if "\n" not in cell
    ]
    column = cells.Cells.of(texts)
    for question in (numerals._kind, numerals._mark_shown, numerals._has_one_reading):
        assert numerals._answers(question, column).tolist() == [question(text.strip()) for text in texts]


def test_long_columns_give_the_nearest_float():
    bits = np.random.default_rng(0).integers(0, 2**64, 3000, dtype=np.uint64).view(float)
    texts = [form.format(value) for value in bits[np.isfinite(bits)].tolist() for form in ("{!r}", "{:.24e}")]
    texts += [
        "-0",
        "9007199254740993",
        "9007199254740993.0000000001",
        "2.4703282292062328e-324",
        "+.5",
        "5.e1",
    ]
    texts += ["0." + "0" * 30 + "123", "0" * 30 + "123", "18446744073709551617"]
    listing = "".join(f"{text}  \n" for text in texts).encode()
    found = floats._by_pandas(listing, **floats._exact_options())
    assert found.tobytes() == np.array(list(map(float, texts))).tobytes()


@pytest.mark.parametrize(
    "text", ["1e", "1e+", "e1", "1.2.3", "1-2", "+-1", "-+1", "++1", "1e1.5", ".e1", "1e1e1"]
)
def test_a_malformed_number_in_a_long_column_is_refused(text):
    with pytest.raises(ValueError, match="could not convert"):
        floats.floats(b"1.5\n" * 2000 + f"{text} \n".encode(), 2001)


@pytest.mark.parametrize("shape", benchmark.SHAPES, ids=lambda shape: shape.name)
def test_the_body_of_a_clean_file_is_split_in_bulk(shape, tmp_path, monkeypatch):
    shape.write(tmp_path / "long.csv", 500)
    counts = []

    def counted(rows, others, build=delimited.build_grid):
        counts.append(len(rows := list(rows)))
        return build(rows, others)

    monkeypatch.setattr(delimited, "build_grid", counted)
    assert len(read_record(tmp_path / "long.csv", WANTED).numbers(q.FORCE)) == 500 - bool(shape.fault)
    assert counts[0] < 30
