"""Delimited text to a grid: finding the delimiter, and splitting at quotes or runs of spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.records.formats.decoding import as_utf8
from crackfront.records.formats.grid import MAX_COLUMNS, Grid, Rows, build_grid
from crackfront.records.formats.lines import Lines, split_simple
from crackfront.records.headings import is_group_name, is_usual_name
from crackfront.records.options import DELIMITERS, ReadOptions
from crackfront.records.values.numerals import is_number
from crackfront.records.values.units import is_unit

_LONGEST_QUOTE = 20  # lines
_LONGEST_LINE = 100 * MAX_COLUMNS
_WRAPPED = re.compile(r'"(?:[^"]|"")+"')
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+')


def text_grid(content: bytes, options: ReadOptions) -> Grid:
    text, encoding = as_utf8(content, options.encoding)
    lines = Lines(text)
    if lines.has_longer(_LONGEST_LINE):
        raise InputError(
            f"has a line longer than the limit of {_LONGEST_LINE:,} characters",
            remedy="Put one reading on each line",
        )
    sample = [line[:2000] for line in lines[:: max(1, len(lines) // 200)] if line.strip()]
    if sum(bool(_WRAPPED.fullmatch(line)) for line in sample) > 0.8 * len(sample):
        # A spreadsheet that did not know the delimiter saved each line as one quoted cell.
        bare = (line[1:-1].replace('""', '"') if _WRAPPED.fullmatch(line) else line for line in lines[:])
        lines = Lines("\n".join(bare).encode())
        sample = [line[1:-1].replace('""', '"') for line in sample]
    delimiter = options.delimiter or _find_delimiter(sample)
    findings: list[Finding] = []
    padded = _padded_width(lines, sample, findings) if delimiter == "\t" else 0
    width = _spaced_width(sample) if delimiter == " " else padded or None
    simple, odd = split_simple(lines, delimiter, width)
    odd = _with_context(odd, lines, simple)
    numbers = (np.flatnonzero(odd) + 1).tolist()
    if delimiter == " ":
        rows = _spaced_rows(lines, numbers, width or 0, findings)
    else:
        rows = _quoted_rows(lines, numbers, delimiter)
    simple = [part.only(~odd[part.lines - 1]) for part in simple]
    grid = build_grid(_without_padding(rows, padded) if padded else rows, simple)
    name = next(name for name, mark in DELIMITERS.items() if mark == delimiter)
    grid.form, grid.delimiter, grid.findings = f"{encoding} text, {name}-separated", delimiter, findings
    grid.form += " (a run of tabs as one)" if padded else ""
    grid.ends_in_newline = not lines.line(len(lines) - 1).strip()
    return grid


def _with_context(odd: Mask, lines: Lines, simple: list[Rows]) -> Mask:
    """The odd lines, those that an open quote in one could take in, and the full row that each is matched to."""
    needed, indices = odd.copy(), np.flatnonzero(odd)
    for index in indices.tolist():
        if '"' in lines.line(index):
            needed[index : index + _LONGEST_QUOTE + 2] = True
    if len(indices) and simple:
        full = np.concatenate([part.lines for part in simple])
        before = np.searchsorted(full, indices + 1) - 1
        needed[full[before[before >= 0]] - 1] = True
    return needed


def _find_delimiter(sample: list[str]) -> str:
    """The delimiter that leaves most cells as numbers. Commas and spaces also occur inside cells."""
    shares, counts, tables = {}, {}, {}
    for mark in DELIMITERS.values():
        rows = [
            _tokens(line) if mark == " " else _fields(line, mark) for line in sample if mark in f"{line} "
        ]
        rows = [row for row in rows if len(row) > 1 and not (mark == "\t" and row[0].endswith((",", ";")))]
        tables[mark] = [(sum(map(is_number, row)), sum(map(bool, row))) for row in rows]
    # Lines with one number are keys and values, which may outnumber the rows of a short table.
    least = 2 if any(sum(numbers > 1 for numbers, _ in table) > 1 for table in tables.values()) else 1
    for mark, table in tables.items():
        found = [numbers / cells for numbers, cells in table if numbers >= least]
        shares[mark], counts[mark] = sum(found), len(found)
    if not any(counts.values()):
        return max("\t;,", key=lambda mark: sum(mark in line for line in sample))
    for mark in "\t;|":
        if counts[mark] >= 0.6 * max(counts.values()):
            return mark
    return max(", ", key=lambda mark: shares[mark])


def _fields(line: str, delimiter: str) -> list[str]:
    if line and '"' not in line:
        return list(map(str.strip, line.split(delimiter)))
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _tokens(line: str) -> list[str]:
    if '"' in line or not line.isascii():
        return [token.strip('"') for token in _TOKEN.findall(line)]
    return line.split()


def _quoted_rows(lines: Lines, numbers: list[int], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """The rows of the lines with these numbers, which count from 1."""
    chosen = [lines.line(number - 1) for number in numbers]
    reader = csv.reader(chosen, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            start, done = done + 1, reader.line_num
            if done > start:
                if done - start > _LONGEST_QUOTE or "".join(chosen[start - 1 : done]).count('"') % 2:
                    done = start - 1
                    raise csv.Error
                row = _fields(" ".join(chosen[start - 1 : done]), delimiter)
            yield numbers[start - 1], row
    except csv.Error:
        raise InputError(
            "a quotation mark opens and does not close",
            place=f"line {numbers[done]}",
            remedy="Remove it, or export the file again if it is cut short",
        ) from None


def _filled(row: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if cell.strip())


def _is_data(row: list[str]) -> bool:
    return sum(map(is_number, row)) > max(1, len(_filled(row)) / 2)


def _padded_width(lines: Lines, sample: list[str], findings: list[Finding]) -> int:
    """The count of columns, if the names and the numbers agree on it but tabs set them out of line; else 0."""
    patterns = [_filled(row) for line in sample if _is_data(row := _fields(line, "\t"))]
    counts = Counter(map(len, patterns))
    width = max((size for size, n in counts.items() if n >= counts.total() / 10), default=0)
    full = {pattern for pattern in patterns if len(pattern) == width}
    above: list[tuple[int, ...]] = []
    for line in filter(str.strip, map(lines.line, range(min(1000, len(lines))))):
        row = _fields(line[:2000], "\t")
        if _is_data(row) and _filled(row) in full:
            break
        above.append(() if any(map(is_number, row)) else _filled(row))
    labels = [pattern for pattern in above[-3:] if len(pattern) >= width]
    if not (width and labels) or any(len(pattern) > width for pattern in labels) or full == {labels[0]}:
        return 0
    if len(full) == 1 and len({after - before for before, after in pairwise(*full)}) > 1:
        findings.append(
            warning(
                "tabs-read-as-one",
                "The numbers do not stand under the column names, so runs of tabs were read as one. If a "
                "column is really empty, give every column a name.",
            )
        )
    return width


def _without_padding(rows: Iterator[tuple[int, list[str]]], width: int) -> Iterator[tuple[int, list[str]]]:
    """A row that lacks a value keeps its gap, if the full row before it shows where that is."""
    places: tuple[int, ...] = ()
    for number, row in rows:
        filled = _filled(row)
        places = filled if len(filled) == width else places
        if set(filled) <= set(places):
            row = [row[index] if index < len(row) else "" for index in places]
        yield number, row


def _spaced_width(sample: list[str]) -> int:
    """The usual count of cells in a row of numbers."""
    counts = Counter(len(row) for row in map(_tokens, sample) if sum(map(is_number, row)) > len(row) / 2)
    return max((size for size, n in counts.items() if n >= counts.total() / 5), default=0)


def _spaced_rows(
    lines: Lines, numbers: Iterable[int], width: int, findings: list[Finding]
) -> Iterator[tuple[int, list[str]]]:
    """Runs of spaces hide empty cells and split names, so rows are matched to the usual count of cells."""
    full = ""
    for number in numbers:
        line = lines.line(number - 1)
        row = _tokens(line)
        if row and len(row) == width and row[0] != "#":
            full = line
        elif row and not all(map(is_number, row)) and (len(row) > width or '"' in line):
            if (
                width
                and sum(map(is_number, row)) < len(row) / 2
                and _heads_data(lines[number : number + 6], width)
            ):
                row = _names(line.lstrip("#% "), width) or row
        elif full and len(row) < width and sum(map(is_number, row)) > len(row) / 2:
            if (placed := _by_position(line, full)) is None and not findings:
                findings.append(
                    warning(
                        "values-missing-in-row",
                        f"Line {number} has {len(row)} of {width} values; the last columns were taken as the empty "
                        "ones. If others are missing, write NaN in their place.",
                    )
                )
            row = placed or row
        yield number, row


def _heads_data(following: list[str], width: int) -> bool:
    return any(len(row) == width and sum(map(is_number, row)) > width / 2 for row in map(_tokens, following))


def _names(line: str, width: int) -> list[str] | None:
    """Column names that hold spaces themselves: set wide apart, or each closed by its unit."""
    if re.fullmatch(r'(?:"[^"]*" ?)+', line) and len(_tokens(line)) == width - 1:
        return ["", *_tokens(line)]  # R leaves its column of row names without a name
    glued: list[str] = []
    for token in _tokens(line):
        if glued and (token[:1] in ("(", "[") or is_unit(token)):
            glued[-1] += f" {token}"
        else:
            glued.append(token)
    splits = (
        _tokens(line),
        re.split(r"\s{2,}", line.strip()),
        glued,
        re.split(r"(?<=[\])])\s+(?![\[(])", line.strip()),
    )
    if found := next((names for names in splits if len(names) == width), None):
        return found
    return names if len(names := _known_names(glued)) == width else None


def _known_names(tokens: list[str]) -> list[str]:
    """Join the words that make up a usual name, as in "Test time Standard force"."""
    names: list[str] = []
    while tokens and len(names) < 40:
        size = next((n for n in (4, 3, 2) if n <= len(tokens) and is_usual_name(" ".join(tokens[:n]))), 1)
        size += size < len(tokens) and is_group_name(tokens[0]) and size == 1
        names.append(" ".join(tokens[:size]))
        tokens = tokens[size:]
    return names + tokens


def _by_position(line: str, full: str) -> list[str] | None:
    """The cells of a short row, if single spaces or its alignment with a full row show which are empty."""
    slots = list(_TOKEN.finditer(full))
    if len(single := line.split(" ")) == len(slots) and "  " not in full:
        return single
    for edge in (re.Match.end, re.Match.start):
        tokens = {edge(token): token[0] for token in _TOKEN.finditer(line)}
        if set(tokens) <= set(map(edge, slots)):
            return [tokens.get(edge(slot), "") for slot in slots]
    return None
