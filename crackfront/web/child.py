"""One run of a command, in a process of its own: python -m crackfront.web.child COMMAND FOLDER [overwrite].

It tells the page its progress and its end as lines of JSON, and stops when the page's process does.
"""

import contextlib
import json
import os
import sys
import threading
from pathlib import Path
from typing import Any

import psutil

import crackfront
from crackfront.cli.app import _explain
from crackfront.common.errors import InputError
from crackfront.common.progress import Progress
from crackfront.common.writing import to_json
from crackfront.flags.shared import do_without
from crackfront.manifest import NotOursError
from crackfront.web import case_file
from crackfront.web.drawings import as_address
from crackfront.web.folder import Folder
from crackfront.web.insides import RANKING, verdict
from crackfront.web.jobs import VIEW, kill_with_children

_WRITING = "Writing the report"


def _ccg(case: Path, out: Path, overwrite: bool, progress: Progress) -> dict[str, Any]:
    result = crackfront.ccg(case, progress=progress)
    progress(1.0, _WRITING)
    result.write(out, overwrite)
    return result.to_dict() | {
        "rates": result.rates.to_dict("list"),
        "laws": [str(law) for law in (result.law, result.k_law) if law],
        "paragraphs": repr(result).split("\n\n")[1:],  # after the table of specimens
    }


def _study(case: Path, out: Path, overwrite: bool, progress: Progress) -> dict[str, Any]:
    result = crackfront.study(case, out, overwrite=overwrite, workers=None, progress=progress)
    variants = [
        {
            "name": outcome.variant.name,
            "verdict": verdict(outcome),
            "ranking": result.ranking[result.ranking["variant"] == outcome.variant.name][list(RANKING)]
            .round(1)
            .rename(columns=RANKING)
            .to_dict("records"),
            "load": outcome.reference.last_load,
            "picture": (png := outcome.reference.pictures.get("plastic_zone")) and as_address(png),
        }
        for outcome in result._outcomes
    ]
    return {"variants": variants, "findings": result.findings}


def _predict(case: Path, out: Path, overwrite: bool, progress: Progress) -> dict[str, Any]:
    result = crackfront.predict(case, progress=progress)
    progress(1.0, _WRITING)
    result.write(out, overwrite)
    return {
        "load": result.load,
        "life": result.life,
        "history": result.history[["time_h", "crack_length_mm"]].to_dict("list"),
        "paragraphs": repr(result).split("\n\n"),
        "findings": result.findings,
    }


def main(command: str, root: str, *flags: str) -> None:
    do_without("numba")
    # The pipes are kept to this module: libraries print, and a worker must not wait on the page's.
    page, lifeline = os.fdopen(os.dup(1), "w", buffering=1), os.dup(0)
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def tell(**news: Any) -> None:
        with contextlib.suppress(OSError):
            print(json.dumps(news), file=page)

    def end_with_the_page() -> None:
        os.read(lifeline, 1)
        kill_with_children(psutil.Process())

    threading.Thread(target=end_with_the_page, daemon=True).start()
    folder, run = Folder(Path(root)), {"ccg": _ccg, "study": _study, "predict": _predict}[command]
    try:
        digest, out = case_file.digest(folder, command), folder.results(command)
        view = run(folder.case, out, "overwrite" in flags, lambda share, text: tell(share=share, text=text))
        with folder.drafting(out / VIEW) as draft:
            draft.write_text(to_json(view | {"digest": digest}), encoding="utf-8")
        tell(state="done")
    except Exception as error:
        known = error if isinstance(error, InputError) else InputError(_explain(error)[0])
        tell(state="failed", fault=folder.told(known), may_overwrite=isinstance(error, NotOursError))


if __name__ == "__main__":
    main(*sys.argv[1:])
