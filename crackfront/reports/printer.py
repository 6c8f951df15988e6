"""Drawing a report's figures for paper. Those of a long report are shared among the cores."""

import pickle
import warnings
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from crackfront.common.drawing.figure import labels, png_bytes
from crackfront.common.machine.parallel import run_all
from crackfront.common.machine.processes import being_alone
from crackfront.common.machine.threads import default_threads
from crackfront.reports import paper

_DRAWN_AT_ONCE = 6
_FOR_A_PROCESS = 5  # figures, which take about twice as long as its start


class FigurePrinter:
    """Gives each figure's block its "png". `text` is all that they say, for a check of the fonts."""

    def __init__(self, workers: int | None) -> None:
        self.text, self._workers, self._count = "", workers or default_threads(), 0
        self._waiting: list[tuple[dict[str, Any], bytes]] = []

    def add(self, figure: Figure, block: dict[str, Any]) -> None:
        self._count += 1
        if self._workers > 1 and self._count > _DRAWN_AT_ONCE:
            self._waiting.append((block, pickle.dumps(figure)))
        else:
            self._keep(block, *_drawn(figure, block["height"]))

    def finish(self) -> None:
        waiting, self._waiting = self._waiting, []
        tasks = [partial(_drawn, packed, block["height"]) for block, packed in waiting]
        with being_alone():  # under mpiexec, one rank writes the report
            pictures = run_all(tasks, min(self._workers, len(tasks) // _FOR_A_PROCESS))
        for (block, _), picture in zip(waiting, pictures, strict=True):
            self._keep(block, *picture)

    def _keep(self, block: dict[str, Any], png: bytes, text: str) -> None:
        block["png"] = png
        self.text += text


def _drawn(given: Figure | bytes, height: float | None) -> tuple[bytes, str]:
    figure = pickle.loads(given) if isinstance(given, bytes) else given
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        paper.resize(figure, height)
        return png_bytes(figure), "".join(label.get_text() for label in labels(figure))
