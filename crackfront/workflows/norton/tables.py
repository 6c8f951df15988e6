"""The tables of `crackfront norton` under headings in words, for the console and the report."""

import pandas as pd

_TEST = {"curve": "test", "stress_MPa": "stress (MPa)"}
RATES = _TEST | {
    "temperature_K": "temperature (K)",
    "minimum_rate_per_h": "minimum rate (1/h)",
    "rate_error_pct": "standard uncertainty (%)",
    "window_start_h": "from (h)",
    "window_end_h": "to (h)",
    "rows_left_out": "rows left out",
}
PRIMARY_FITS = _TEST | {
    "fitted_to_h": "fitted to (h)",
    "primary_strain_at_1_h": "own primary strain at 1 h",
    "p": "own p",
    "steady_rate_per_h": "own steady rate (1/h)",
    "misfit_pct": "own misfit (%)",
    "law_misfit_pct": "law's misfit (%)",
    "law_worst_pct": "law's worst (%)",
}
RUPTURES = _TEST | {
    "rupture_life_h": "life (h)",
    "ductility": "ductility (fraction)",
    "average_rate_per_h": "average rate (1/h)",
}


def in_words(table: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
    """The columns that have one of these `headings` and some value."""
    return table.filter(list(headings)).dropna(axis="columns", how="all").rename(columns=headings)


def as_text(table: pd.DataFrame, headings: dict[str, str]) -> str:
    shown = in_words(table, headings).rename(columns=" {}".format)  # a wider gap, as headings hold spaces
    return shown.to_string(index=False, float_format="{:.4g}".format, na_rep="-")
