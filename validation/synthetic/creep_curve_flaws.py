"""What goes wrong in a creep test or its rig, laid over a synthetic curve whose minimum rate is known."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from crackfront.common.arrays import Floats

type Spoilt = tuple[Floats, dict[str, Floats]]
"""The strain, and the columns that the rig logs beside it."""


def _spell(rng: Generator, time: Floats) -> Floats:
    """1 for 2 to 15 % of the test, and 0 outside. Half the spells come and go gradually."""
    start, length = time[-1] * rng.uniform(0.05, 0.7), time[-1] * rng.uniform(0.02, 0.15)
    edge = length * rng.choice([1e-6, 0.2])
    return np.interp(time, start + np.array([0, edge, length - edge, length]), [0, 1, 1, 0])


def _paced(time: Floats, strain: Floats, pace: Floats) -> Floats:
    """The curve of a test that creeps `pace` times as fast as it should, at each strain."""
    return np.interp(np.cumsum(pace * np.diff(time, prepend=0)), time, strain)


def _furnace(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    off = rng.choice([-1, -1, 1]) * rng.uniform(3, 25) * _spell(rng, time)
    logged = 600 + off + rng.normal(0, rng.uniform(0.1, 0.7), time.size)
    return _paced(time, strain, np.exp(0.05 * off)) + 3e-6 * off, {"Temperature [°C]": logged}


def _under(share: Floats, rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    logged = 7.5 * (share + rng.normal(0, rng.uniform(2e-4, 3e-3), time.size))
    return _paced(time, strain, share**6) + 1e-3 * (share - 1), {"Force [kN]": logged}


def _sag(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    return _under(1 - rng.uniform(0.015, 0.15) * _spell(rng, time), rng, time, strain)


def _unloaded(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    return _under(1 - _spell(rng, time), rng, time, strain)


def _unlogged_stop(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    return _unloaded(rng, time, strain)[0], {}


def _unlogged_dip(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    return _furnace(rng, time, strain)[0], {}


def _saturated(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    return np.minimum(strain, np.interp(rng.uniform(0.5, 0.95) * time[-1], time, strain)), {}


def _slip(rng: Generator, time: Floats, strain: Floats) -> Spoilt:
    """Over one to six rows, and mostly backwards."""
    row, rows = int(rng.uniform(0.05, 0.8) * time.size), rng.integers(1, 7)
    size = rng.choice([-1, -1, 1]) * 10 ** rng.uniform(-3.7, -2.3)
    return strain + size * np.clip((np.arange(time.size) - row) / rows, 0, 1), {}


FLAWS: dict[str, Callable[[Generator, Floats, Floats], Spoilt]] = {
    "furnace": _furnace,
    "load sag": _sag,
    "unloaded": _unloaded,
    "unlogged stop": _unlogged_stop,
    "unlogged dip": _unlogged_dip,
    "saturated": _saturated,
    "slip": _slip,
}
