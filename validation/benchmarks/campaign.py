"""From raw files to the PDF, for 3 tests and for 30: python -m crackfront.validation.benchmarks.campaign

The tests are those of the example campaign. The further 27 are copies with other crack lengths in their headers, so
that none shares another's solves. Each run has an empty store.
"""

import os
import re
import tempfile
from pathlib import Path

from crackfront.validation.benchmarks.harness import run_command

_LENGTH = re.compile(r"(crack length a[0f],)([\d.]+)")
_SHIFT = 0.03  # mm from one copy to the next


def write_campaign(folder: Path, copies: int) -> None:
    run_command("example", "campaign", "-o", folder)
    for record in sorted(folder.glob("CT-*.csv")):
        text = record.read_text(encoding="utf-8")
        for number in range(1, copies):
            name, shift = f"{record.stem}{number}", number * _SHIFT
            moved = _LENGTH.sub(lambda found, shift=shift: f"{found[1]}{float(found[2]) + shift:.2f}", text)  # type: ignore[misc]
            record.with_stem(name).write_text(moved.replace(record.stem, name), encoding="utf-8")


def main() -> None:
    print("tests  init, s  ccg, s  together, s  times the first  GB")
    first = 0.0
    for copies in (1, 10):
        with tempfile.TemporaryDirectory() as scratch:
            raw, out = Path(scratch, "raw"), Path(scratch, "out")
            write_campaign(raw, copies)
            os.environ["CRACKFRONT_STORE"] = str(Path(scratch, "store"))
            start, rest = (
                run_command("init", raw, "-o", out),
                run_command("ccg", out / "case.toml", "-o", out),
            )
        whole = start.seconds + rest.seconds
        first = first or whole
        print(
            f"{3 * copies:5} {start.seconds:8.1f} {rest.seconds:7.1f} {whole:12.1f} {whole / first:16.1f} "
            f"{rest.gigabytes:4.1f}"
        )


if __name__ == "__main__":
    main()
