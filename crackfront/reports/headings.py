"""The columns of a solve or an estimate in words, for the terminal and the report."""

import pandas as pd

HEADINGS = {
    "load_N": "Load (N)",
    "load_ratio": "P/P0",
    "J_N_per_mm": "J (N/mm)",
    "J_plastic_N_per_mm": "Plastic J (N/mm)",
    "J_refined_N_per_mm": "Refined J (N/mm)",
    "mouth_sliding_mm": "Sliding (mm)",
    "J_spread_pct": "Spread of J (%)",
    "K_MPa_sqrt_m": "K (MPa √m)",
    "opening_mm": "Opening (mm)",
    "opening_refined_mm": "Refined opening (mm)",
    "load_point_mm": "Load point (mm)",
    "eta_opening": "η, opening",
    "eta_load_point": "η, load point",
    "T_stress_MPa": "T (MPa)",
    "time_h": "Time (h)",
    "c_t_N_per_mm_h": "C(t) (N/(mm h))",
    "c_star_N_per_mm_h": "C* (N/(mm h))",
    "transition_time_h": "Transition time (h)",
    "opening_rate_mm_per_h": "Opening rate (mm/h)",
    "load_point_rate_mm_per_h": "Load-point rate (mm/h)",
}


def table_text(table: pd.DataFrame, float_format: str = "{:.5g}") -> str:
    """A heading holds spaces, so two set the columns apart."""
    table = table.rename(columns=lambda name: f" {HEADINGS.get(name, name)}")
    return table.to_string(index=False, float_format=float_format.format, na_rep="-")
