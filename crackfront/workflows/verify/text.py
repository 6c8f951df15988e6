"""The table of `verify` in words: every row for the terminal, and a summary for the manual."""

import textwrap
from collections.abc import Iterable, Iterator

import pandas as pd

from crackfront.provenance import versions
from crackfront.validation.check import Kind

_RESULTS = {"pass": "passed", "FAIL": "failed", "known": "known to differ", "skip": "skipped"}
_REFERENCES = {
    Kind.CLOSED_FORM: "an exact solution, derived in another way than the code takes",
    Kind.PUBLISHED: "other people's printed values and handbook fits",
    Kind.ANOTHER_CODE: "stored results of CalculiX, or of a separate node-release code",
    Kind.CONSISTENCY: "crackfront itself, our own synthetic data, or the same formula written out again",
}
_INTRODUCTION = """\
This page is the output of `crackfront verify --markdown`. The plain command prints every comparison, and
`--only TEXT` picks groups by name. The tests run the same checks. No stored solve of crackfront's is reused.

Only the first three kinds are independent of crackfront. A consistency check finds a slip in the code, and not a
formula that was wrong from the start."""
_KNOWN = """\
These do not agree with their reference, and do not count as passed. Each fails if it drifts from its stated size.
The size is ours less the reference, in percent of the reference."""


def every_row(table: pd.DataFrame) -> str:
    lines = []
    for (check, kind, source), rows in table.groupby(["check", "kind", "source"], sort=False):
        width = max(rows["case"].str.len().max(), 40)
        lines += ["", f"{check} ({kind})"]
        for text in (f"source: {source}", *(f"known: {note}" for note in rows["note"].unique() if note)):
            lines += textwrap.wrap(text, 110, initial_indent="  ", subsequent_indent="    ")
        lines.append(f"  {'case':{width}} {'reference':>12} {'ours':>12} {'tolerance':>10}  result")
        lines += [
            f"  {row.case:{width}} {row.reference:12.6g} {row.ours:12.6g} {row.tolerance:>10}  {row.result}"
            + (f": {row.difference_pct:+.1f} %, stated {row.known_pct:+g} %" if row.note else "")
            for row in rows.itertuples()
        ]
    tallies = [
        f"{kind + ':':13} {_tally(rows)}" for kind in Kind if len(rows := table[table["kind"] == kind])
    ]
    return "\n".join([*lines[1:], "", *tallies])


def summary_page(table: pd.DataFrame) -> str:
    stack = ", ".join(f"{name} {version}" for name, version in versions().items())
    counts = (
        [
            kind,
            _REFERENCES[kind],
            *(((table["kind"] == kind) & (table["result"] == each)).sum() for each in _RESULTS),
        ]
        for kind in Kind
    )
    parts = ["# Verification", _INTRODUCTION]
    parts += [_table(["kind", "the reference is", *_RESULTS.values()], counts), f"Run with {stack}."]
    parts += ["## Groups", "The worst error is that of the rows which should agree."]
    parts += [_table(["group", "kind", "against", "worst error", "rows"], _groups(table))]
    if (table["note"] != "").any():
        parts += ["## Known differences", _KNOWN, _table(["group", "rows", "size", "cause"], _known(table))]
    return "\n\n".join(parts).replace("*", r"\*")


def _groups(table: pd.DataFrame) -> Iterator[list[object]]:
    for kind in Kind:
        for check, rows in table[table["kind"] == kind].groupby("check", sort=False):
            counts = rows["result"].value_counts()
            results = ", ".join(f"{counts[result]} {result}" for result in _RESULTS if result in counts)
            sources = "; ".join(source for source in rows["source"].unique() if source)
            yield [check, kind, sources, _worst(rows[rows["note"] == ""]), results]


def _known(table: pd.DataFrame) -> Iterator[list[object]]:
    for (check, note), rows in table[table["note"] != ""].groupby(["check", "note"], sort=False):
        ends = dict.fromkeys(f"{percent:+.0f}" for percent in rows["difference_pct"].agg(["min", "max"]))
        yield [check, len(rows), f"{' to '.join(ends)} %", note]


def _worst(rows: pd.DataFrame) -> str:
    """In percent; where every reference is zero, in the rows' own unit."""
    if (percents := rows["difference_pct"].abs()).notna().any():
        return "below 0.001 %" if percents.max() < 0.001 else f"{float(f'{percents.max():.2g}'):g} %"
    return f"{rows['ours'].abs().max():.2g} from zero" if rows["ours"].notna().any() else ""


def _tally(rows: pd.DataFrame) -> str:
    return ", ".join(f"{(rows['result'] == result).sum()} {word}" for result, word in _RESULTS.items())


def _table(headings: list[str], rows: Iterable[Iterable[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(str(cell).replace('|', '/') for cell in line)} |" for line in lines)
