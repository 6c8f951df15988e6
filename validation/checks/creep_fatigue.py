"""Creep-fatigue models against the tables of Nam et al. 1994, and against arithmetic written out."""

import math
from collections.abc import Iterator
from importlib import resources

import pandas as pd

from crackfront import fatigue
from crackfront.fatigue.creep.data_set import Settings, analyse_set
from crackfront.fatigue.creep.process_zone import CYCLIC_COLUMNS, ProcessZone
from crackfront.fatigue.tables import read_tests
from crackfront.validation.check import Check, Comparison, Kind, Known

_M_PRIME = {"304_nam": 0.654, "316_brinkman": 1.155, "304_ermi": 1.591, "800_jaske": 0.818}
_SCATTER_PCT = {"304_nam": 11, "316_brinkman": 43, "304_ermi": 30, "800_jaske": 31}
_EXPONENTS = (0.767, 0.784, 0.863)


def _published(name: str) -> pd.DataFrame:
    with resources.files("crackfront.validation.data").joinpath(name).open(encoding="utf-8") as stream:
        return pd.read_csv(stream)


def _hong_nam() -> Iterator[Comparison]:
    for name, tests in read_tests(_published("creep_fatigue.csv"))[0].groupby("data_set", sort=False):
        found = analyse_set(tests, Settings()).leading
        m_prime, worst = found.constants["m_prime"], found.scores()["fit_worst_factor"]
        yield Comparison(f"{name}: m'", "Nam et al., Table 8", _M_PRIME[name], m_prime, 0.03, absolute=True)
        scatter = Known(_SCATTER_PCT[name], "The lives scatter about the model that is fitted to them")
        yield Comparison(f"{name}: worst factor on life", "the measured lives", 1, worst, 0.01, known=scatter)


def _oh_nam() -> Iterator[Comparison]:
    levels = _published("crmov_low_cycle.csv").groupby("temperature_K")
    for (kelvin, tests), exponent in zip(levels, _EXPONENTS, strict=True):
        material = ProcessZone(*tests[list(CYCLIC_COLUMNS)].iloc[0])
        ours = material.exponents["oh_nam"]
        yield Comparison(
            f"exponent at {kelvin} K", "Nam et al., Table 10", exponent, ours, 5e-4, absolute=True
        )
        for test in tests.itertuples():
            case = f"alpha_f at {kelvin} K, {test.cycles} cycles"
            ours = material.alpha_f(test.plastic_strain_range, test.cycles)
            yield Comparison(case, "Nam et al., Table 11", test.printed_alpha_f, ours, 0.002, absolute=True)


def _by_hand() -> Iterator[Comparison]:
    lines = {"pp": (0.5, 0.5), "cp": (0.1, 0.5)}
    rates = fatigue.MajumdarMaiya(tension=30, compression=10, cavity=2, alpha=1, m=1, k=1, k_cavity=0.5)
    slow_fast = ([0, 100, 101], [-0.005, 0.005, -0.005], [0, 300, -600])
    zone = fatigue.ProcessZone(1000, 0.5, 50, 200, initial_crack=1, final_crack=math.e)
    frequency = fatigue.ostergren_frequency(1, 20, 5, waveform=True)
    for case, working, expected, ours in (
        ("linear damage", "1/(1/1000 + 0.5/500)", 500, fatigue.linear_damage_cycles(1000, 0.5, 500)),
        (
            "strain range partitioning",
            "1/(0.8/2500 + 0.2/100)",
            1 / 0.00232,
            fatigue.partitioning_cycles({"pp": 0.008, "cp": 0.002}, lines),
        ),
        ("Ostergren", "(90/3)^2", 900, fatigue.ostergren_cycles(300, 0.01, 90, 0.5)),
        ("Ostergren, frequency", "1/(1 + 20 + 5)", 1 / 26, fatigue.ostergren_frequency(1, 20, 5)),
        (
            "Ostergren, wave shape",
            "900 (1/16)^0.5",
            225,
            fatigue.ostergren_cycles(300, 0.01, 90, 0.5, 0.5, frequency),
        ),
        (
            "ductility exhaustion",
            "1/(0.01/5 + 0.001/0.5)",
            250,
            fatigue.ductility_exhaustion_cycles(0.01, 0.001, 5, 0.5),
        ),
        (
            # Each ramp sweeps 2.5e-5: the crack takes 40 times that, and the cavities 2 (100 - 10) times.
            "Majumdar-Maiya",
            "0.001 (N + 0.0045 N^2/2) = 1",
            (math.sqrt(10) - 1) / 0.0045,
            rates.cycles(*slow_fast),
        ),
        ("Tomkins", "8 x 2 x (200/100)^2/(0.01 pi^2)", 6400 / math.pi**2, zone.tomkins_cycles(0.01)),
        ("Oh-Nam cyclic zone", "0.05 (100/50)^2 x 2", 0.4, zone.cyclic_zone(0.01, 2, 0.05)),
        ("Oh-Nam process zone", "0.4 (100/200)^3", 0.05, zone.process_zone(0.01, 2, 0.05)),
        (
            "Oh-Nam growth rate",
            "mean strain 0.01 x 3 x 8^(2/3), x 0.05",
            0.006,
            zone.growth_rate(0.01, 2, 0.05),
        ),
        (
            "Saxena",
            "1e-8 x 20^3 + 2e-6 x 20 x 3",
            2e-4,
            fatigue.saxena_growth_rate(20, 9, 1e-8, 3, 2e-6, 0.5),
        ),
        ("hold-time law", "1000/32^0.4", 250, fatigue.hold_time_cycles(1000, 1, 32)),
    ):
        yield Comparison(f"{case}: {working}", "arithmetic written out", expected, float(ours), 1e-9)


CHECKS: tuple[Check, ...] = (
    Check("Hong-Nam", _hong_nam, Kind.PUBLISHED),
    Check("Oh-Nam", _oh_nam, Kind.PUBLISHED),
    Check("creep-fatigue formulas", _by_hand, Kind.CONSISTENCY),
)
