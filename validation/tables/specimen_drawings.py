"""The drawing in docs/reference/specimens.md: `python -m crackfront.validation.tables.specimen_drawings FILE`."""

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from crackfront.specimens.ct import CompactTension

Point = tuple[float, float]
_INK, _METAL, _LOAD, _GAUGE = "#222222", "#e6edf2", "#c44e00", "#0066a4"


@dataclass(frozen=True)
class _Panel:
    axis: Any

    def body(self, title: str, corner: Point, size: Point, view: tuple[float, float, float, float]) -> None:
        self.axis.add_patch(Rectangle(corner, *size, facecolor=_METAL, edgecolor=_INK))
        self.axis.set(title=title, xlim=view[:2], ylim=view[2:], aspect="equal")
        self.axis.set_axis_off()

    def crack(self, mouth: Point, *tips: Point) -> None:
        for tip in tips:
            gap = 0.022 * np.abs(np.sign(np.subtract(tip, mouth)))[::-1]
            self.axis.fill(*np.array([mouth + gap, tip, mouth - gap]).T, color=_INK, linewidth=0)

    def size(self, start: Point, end: Point, text: str) -> None:
        self._arrow(start, end, "<|-|>", _INK, 0.7)
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
        turn = 90 * (start[0] == end[0])
        self.axis.text(*np.add(start, end) / 2, text, ha="center", va="center", rotation=turn, bbox=box)

    def guide(self, start: Point, end: Point) -> None:
        self.axis.plot(*np.array([start, end]).T, color="#808080", linewidth=0.5)

    def force(self, start: Point, end: Point, text: str = "") -> None:
        self._arrow(start, end, "-|>", _LOAD, 1.4)
        self.axis.annotate(text, np.add(start, end) / 2, (5, -3), textcoords="offset points", color=_LOAD)

    def gauge(self, start: Point, end: Point, text: str, at: Point, turn: float = 0) -> None:
        self.axis.plot(*np.array([start, end]).T, "o-", color=_GAUGE, markersize=3.5, linewidth=1)
        self.axis.text(*at, text, color=_GAUGE, ha="center", va="center", rotation=turn)

    def _arrow(self, start: Point, end: Point, style: str, colour: str, width: float) -> None:
        look = {"arrowstyle": style, "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
        self.axis.annotate("", end, start, arrowprops=look | {"mutation_scale": 8})


def _compact(panel: _Panel) -> None:
    top, front, hole = CompactTension.HALF_HEIGHT, -CompactTension.FRONT_FACE, CompactTension.HOLE_OFFSET
    panel.body("C(T)", (front, -top), (1 - front, 2 * top), (-0.95, 1.35, -0.95, 0.95))
    panel.crack((front, 0), (0.5, 0))
    for side in (-1, 1):
        panel.axis.add_patch(
            Circle((0, side * hole), CompactTension.HOLE_RADIUS, facecolor="w", edgecolor=_INK)
        )
        panel.force((0, side * hole), (0, side * 0.58), "P")
    for x, start in ((front, -top), (0, -top), (0.5, 0), (1, -top)):
        panel.guide((x, start), (x, -0.9))
    panel.size((0, -0.71), (0.5, -0.71), "a")
    panel.size((0, -0.86), (1, -0.86), "width")
    panel.size((1.15, -top), (1.15, top), "1.2 width")
    panel.gauge((0, -0.06), (0, 0.06), "load line", (0.26, 0.1))
    panel.gauge((front, -0.06), (front, 0.06), "mouth", (-0.46, 0))
    panel.axis.text(-0.28, -0.78, "0.25 width", ha="right", va="center")
    panel.size((front, -0.78), (0, -0.78), "")


def _bend(panel: _Panel) -> None:
    panel.body("SEN(B)", (-2, 0), (4, 1), (-2.75, 2.6, -0.9, 1.65))
    panel.crack((0, 0), (0, 0.5))
    for x in (-0.04, 0.04):
        panel.force((x, 1.4), (x, 1), "P, on the flat" * (x > 0))
    for x in (-2, 2):
        panel.force((x, -0.45), (x, 0), "P/2")
        panel.guide((x, -0.45), (x, -0.75))
    panel.size((-2, -0.68), (2, -0.68), "span")
    panel.size((-2.3, 0), (-2.3, 1), "width")
    panel.guide((0, 0.5), (-0.5, 0.5))
    panel.size((-0.42, 0), (-0.42, 0.5), "a")
    panel.gauge((-0.08, 0), (0.08, 0), "mouth", (0, -0.17))
    for x in (-2, 2):
        panel.gauge((x, 0.5), (x, 0.5), "", (0, 0))
    panel.gauge((0, 1), (0, 1), "load line: the flat against the two end sections", (0, 0.78))


def _plate(panel: _Panel, title: str, cracks: list[tuple[float, float]], clamped: bool = False) -> None:
    """Each crack runs from its mouth to its tip."""
    top = 1.2
    panel.body(title, (0, -top), (1, 2 * top), (-0.55, 1.5, -1.95, 1.7))
    for side in (-1, 1):
        if clamped:
            panel.axis.add_patch(Rectangle((-0.08, side * top), 1.16, side * 0.14, hatch="////", fill=False))
        for x in [0.5] if clamped else np.linspace(0.05, 0.95, 6):
            panel.force(
                (x, side * (top + 0.14 * clamped)), (x, side * (top + 0.4)), "P" * bool(clamped or x > 0.9)
            )
    for x in (0, 1):
        panel.guide((x, -top), (x, -1.85))
    panel.size((0, -1.78), (1, -1.78), "width")
    panel.size((1.3, -top), (1.3, top), "height")
    for mouth, tip in cracks:
        panel.crack((mouth, 0), (tip, 0))
    mouth, tip = cracks[0]
    panel.guide((tip, 0), (tip, -0.35))
    panel.size((mouth, -0.28), (tip, -0.28), "a")
    panel.gauge((0.5, -top), (0.5, top), "load line", (0.58, 0.7), 90)
    panel.gauge(
        (mouth, -0.07), (mouth, 0.07), *(("opening", (0.25, 0.14)) if mouth else ("mouth", (-0.27, 0)))
    )


def drawing() -> Figure:
    figure = Figure(figsize=(11, 8), layout="constrained")
    axes = figure.subplot_mosaic("AAABBBBB;CCDDEEFF", height_ratios=(2, 3))
    panels = [_Panel(axes[key]) for key in "ABCDEF"]
    _compact(panels[0])
    _bend(panels[1])
    _plate(panels[2], "CCT", [(0.5, 0.8), (0.5, 0.2)])
    _plate(panels[3], "DEN(T)", [(0, 0.3), (1, 0.7)])
    _plate(panels[4], "SEN(T), pinned", [(0, 0.4)])
    _plate(panels[5], "SEN(T), clamped", [(0, 0.4)], clamped=True)
    return figure


if __name__ == "__main__":
    drawing().savefig(sys.argv[1], dpi=85)
