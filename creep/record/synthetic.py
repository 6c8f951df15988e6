"""A known history of crack length and displacement, as a logger would have recorded it."""

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats

_TITLE = "Synthetic record: not a measurement\n\n"
_RAMP_HOURS, _RAMP_ROWS = 0.05, 20
_DISPLACEMENT_NOISE, _DISPLACEMENT_STEP = 0.001, 0.001  # mm
_CRACK_NOISE, _CRACK_STEP = 0.01, 0.005  # mm


def logged_record(
    time: Floats, crack: Floats, displacement: Floats, rows: int = 2000, seed: int = 0, noise: float = 1.0
) -> pd.DataFrame:
    """A loading ramp, then `rows` readings at uneven times, noisy and quantised unless `noise` is zero."""
    random = np.random.default_rng(seed)
    # A logger is woken by the clock and by movement, so it speeds up with the crack.
    progress = time / time[-1] + (crack - crack[0]) / (crack[-1] - crack[0] or 1.0)
    ticks = np.cumsum(random.uniform(0.5, 1.5, rows))
    logged = np.interp(progress[-1] * ticks / ticks[-1], progress, time)
    ramp = np.linspace(0, 1, _RAMP_ROWS + 1)
    columns = {"Time [h]": np.append(_RAMP_HOURS * ramp, _RAMP_HOURS + logged)}
    for heading, loading, held, scatter, step in (
        ("Load-line displacement [mm]", ramp, displacement, _DISPLACEMENT_NOISE, _DISPLACEMENT_STEP),
        ("Crack length [mm]", ramp**0, crack, _CRACK_NOISE, _CRACK_STEP),
    ):
        values = np.append(loading * held[0], np.interp(logged, time, held))
        noisy = values + random.normal(0, noise * scatter, values.size)
        columns[heading] = np.round(noisy / step) * step + 0.0 if noise else values
    return pd.DataFrame(columns)


def with_load(record: pd.DataFrame, load: float) -> pd.DataFrame:
    """Beside primary creep, which starts as steeply as a ramp, only this column tells where the loading ends."""
    return record.assign(**{"Load [N]": load * np.minimum(record["Time [h]"] / _RAMP_HOURS, 1.0)})


def record_text(record: pd.DataFrame) -> str:
    """CSV, under a title that says what it is."""
    return _TITLE + record.to_csv(index=False, float_format="%.9g", lineterminator="\n")
