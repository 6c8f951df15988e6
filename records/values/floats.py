"""Lines of digits to the nearest floats: a few by Python, and many by pandas' C parser, to the same bit."""

import contextlib
import io
import sys
from functools import cache
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats

_MANY = 2_000  # numbers, from which pandas is the quicker
_WORTH_LOADING = 500_000  # numbers, from which it repays its import too


def floats(listing: bytes, total: int) -> Floats:
    """One number on each line, of digits, signs, a point and an exponent. Raises ValueError if one is malformed.

    `total` counts the whole column, of which this may be a batch.
    """
    if total >= (_MANY if "pandas" in sys.modules else _WORTH_LOADING):
        with contextlib.suppress(ValueError):  # Python has the last word
            return _by_pandas(listing, **_exact_options())
    return np.array(list(map(float, listing.decode().split())))


def _by_pandas(listing: bytes, **options: Any) -> Floats:
    import pandas as pd  # kept out of start-up

    table = pd.read_csv(io.BytesIO(listing), header=None, dtype=float, na_filter=False, **options)
    return table.to_numpy().ravel()


@cache
def _exact_options() -> dict[str, str]:
    """Older pandas misses the last bit of most long numbers unless told not to. Newer pandas warns if told."""
    trial = np.pi ** np.arange(-200, 200)
    exact = np.array_equal(_by_pandas("\n".join(map(repr, trial.tolist())).encode()), trial)
    return {} if exact else {"float_precision": "round_trip"}
