"""Plots of the fit study."""

from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.drawing import plotstyle
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.materials.tensile.fits import fit_e

_METHODS = {"fe": "Deformation plasticity FE", "epri": "GE/EPRI estimate"}
_QUANTITIES = {"J_error_pct": "Error in J (%)", "displacement_error_pct": "Error in opening (%)"}
_LINEAR_UP_TO = 100.0
_LINEAR_AXIS_LIMIT = 600.0


def plot_errors(errors: pd.DataFrame) -> Any:
    """One row for each method of a single variant, or one for each variant by finite elements."""
    if errors["variant"].nunique() == 1:
        panels = [(_METHODS[method], rows) for method, rows in errors.groupby("method", sort=False)]
    else:
        panels = list(errors[errors["method"] == "fe"].groupby("variant", sort=False))
    names = list(errors["fit"].unique())
    styles = list("ABCDE") if set(names) <= set("ABCDE") else names
    figure, axes = plotstyle.new_figure(len(panels), 2)
    handles = {}
    for index, axis in enumerate(axes):
        (title, rows), (column, label) = panels[index // 2], list(_QUANTITIES.items())[index % 2]
        axis.axhline(0, color="black", linewidth=0.8)
        for name, fit in rows.groupby("fit", sort=False):
            (handles[name],) = axis.plot(
                fit["load_ratio"], fit[column], **plotstyle.marked_line(styles.index(name))
            )
        if rows[column].abs().max() > _LINEAR_AXIS_LIMIT:
            axis.set_yscale("symlog", linthresh=_LINEAR_UP_TO, linscale=2)
            label += f", log above {_LINEAR_UP_TO:g}"
        axis.set(title=plotstyle.literal(title), xlabel="P/P0", ylabel=label)
    labels = [plotstyle.literal(name) for name in handles]
    figure.legend(
        handles.values(), labels, loc="outside lower center", ncols=6, frameon=False, handlelength=3.5
    )
    return figure


def plot_strength_rule(materials: dict[str, tuple[float, dict[str, RambergOsgood]]]) -> Any:
    """Fit E's rule for 1/n, with each material's laws at its ratio of proof stress to tensile strength."""
    figure, (axis,) = plotstyle.new_figure()
    ratios = np.linspace(0.1, 0.99, 90)
    axis.plot(
        ratios, [1 / fit_e(1e5, ratio, 1.0).n for ratio in ratios], color="black", label="Rule of fit E"
    )
    names = list(dict.fromkeys(name for _, laws in materials.values() for name in laws))
    for index, name in enumerate(names):
        points = [(ratio, 1 / laws[name].n) for ratio, laws in materials.values() if name in laws]
        style = plotstyle.points(index) | {"markersize": 7}
        axis.plot(*zip(*points, strict=True), label=plotstyle.literal(name), **style)
    axis.set(
        xlabel="Proof stress / tensile strength",
        ylabel="1/n",
        xlim=(0, 1),
        ylim=(0, 1.08 * axis.get_ylim()[1]),
    )
    axis.legend()
    return figure
