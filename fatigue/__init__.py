"""Crack growth, strain-life and creep-fatigue models. The names in `__all__` are public."""

from crackfront.fatigue.creep.comparison import (
    MajumdarMaiya,
    ductility_exhaustion_cycles,
    linear_damage_cycles,
    ostergren_cycles,
    ostergren_frequency,
    partitioning_cycles,
    saxena_growth_rate,
)
from crackfront.fatigue.creep.hong_nam import HongNam, hold_time_cycles
from crackfront.fatigue.creep.process_zone import ProcessZone
from crackfront.fatigue.cyclic.masing import masing_energy, non_masing_energy
from crackfront.fatigue.cyclic.strain_life import CyclicCurve, StrainLife
from crackfront.fatigue.growth.closure import opening_load
from crackfront.fatigue.growth.fitting import fit_elber, fit_forman, fit_paris
from crackfront.fatigue.growth.laws import Elber, Forman, Paris
from crackfront.fatigue.growth.life import predict_life
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.fatigue.growth.profiles import MeasuredProfile, Terada, fit_terada
from crackfront.fatigue.growth.reduction import growth_rates
from crackfront.fatigue.growth.weight_function import residual_k
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension

__all__ = [
    "CentreCracked",
    "CompactTension",
    "CyclicCurve",
    "CyclicLoad",
    "Elber",
    "Forman",
    "HongNam",
    "MajumdarMaiya",
    "MeasuredProfile",
    "Paris",
    "ProcessZone",
    "StrainLife",
    "Terada",
    "ductility_exhaustion_cycles",
    "fit_elber",
    "fit_forman",
    "fit_paris",
    "fit_terada",
    "growth_rates",
    "hold_time_cycles",
    "linear_damage_cycles",
    "masing_energy",
    "non_masing_energy",
    "opening_load",
    "ostergren_cycles",
    "ostergren_frequency",
    "partitioning_cycles",
    "predict_life",
    "residual_k",
    "saxena_growth_rate",
]
