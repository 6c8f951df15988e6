"""What the plots of creep crack growth share."""

from typing import Any

import pandas as pd

from crackfront.workflows.ccg.units import Units

MOST_POINTS = 4000
K_LABEL = "K (MPa √m)"


def c_star_label(units: Units) -> str:
    return f"C* ({units.c_star_name})"


def sparse(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[:: 1 + len(table) // MOST_POINTS]


def growth_axes(axis: Any, label: str, units: Units, has_rows: bool) -> None:
    """da/dt against `label`, both logarithmic."""
    if not has_rows:
        axis.set(xlim=(1, 100), ylim=(1e-3, 1e-1))
        axis.text(0.5, 0.5, "No rows to show", transform=axis.transAxes, ha="center")
    axis.set(xscale="log", yscale="log", xlabel=label, ylabel=f"da/dt ({units.rate_unit})")
