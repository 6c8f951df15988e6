"""The comparison models of Nam et al. 1994, section 2-4, as formulas. Strains are fractions, stress MPa."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.errors import InputError, require_positive, suggest
from crackfront.fatigue.conditions import require_fraction

PARTITIONS = ("pp", "cp", "pc", "cc")


def linear_damage_cycles(
    continuous_cycles: Any, hold: Any, rupture_time: Any, damage_limit: float = 1.0
) -> Any:
    """N (1/continuous_cycles + hold/rupture_time) = damage_limit, with the two times in one unit.

    `continuous_cycles` is the life without a hold, `rupture_time` the creep life at the stress of the hold.
    """
    return damage_limit / (1 / continuous_cycles + hold / rupture_time)


def partition_strain(
    plastic_strain_range: Any, tension_creep: Any, compression_creep: Any = 0.0
) -> dict[str, Any]:
    """Split the whole inelastic range; the first letter is the tensile half: p plastic, c creep."""
    both = np.minimum(tension_creep, compression_creep)
    plastic = plastic_strain_range - np.maximum(tension_creep, compression_creep)
    if np.any(plastic < 0):
        raise InputError(
            "a creep strain range exceeds the plastic strain range",
            remedy="Give the plastic strain range with the creep strain included",
        )
    return {"pp": plastic, "cp": tension_creep - both, "pc": compression_creep - both, "cc": both}


def partitioning_cycles(parts: Mapping[str, Any], lines: Mapping[str, tuple[float, float]]) -> Any:
    """Strain range partitioning: 1/N = sum f_ij/N_ij, with f_ij each part's share of the inelastic range.

    `lines` gives (C, a) of range x N_ij^a = C for each kind. N_ij is read at the whole inelastic range (the
    interaction damage rule, recalled): read at the part, as the paper's wording allows, the share would count
    twice, and splitting a strain between two equal lines would lengthen the life.
    """
    whole = require_fraction("the inelastic strain range", sum(parts.values()))
    damage = 0.0
    for kind, part in parts.items():
        if kind not in PARTITIONS:
            raise InputError(f"'{kind}' is no kind of strain range", remedy=suggest(kind, PARTITIONS))
        if np.any(part):
            if kind not in lines:
                raise InputError(f"there is {kind} strain but no {kind} line", remedy="Give its (C, a)")
            coefficient, exponent = lines[kind]
            damage = damage + part / whole * (whole / coefficient) ** (1 / exponent)
    return 1 / damage


def ostergren_frequency(
    ramp_time: Any, hold: Any, compression_hold: Any = 0.0, *, waveform: bool = False
) -> Any:
    """Ostergren's frequency, in the inverse unit of the times. `ramp_time` is the cycle without its holds.

    Where the wave shape matters (`waveform`, as with cavities) a compressive hold undoes a tensile one.
    """
    return 1 / (ramp_time + (np.maximum(hold - compression_hold, 0) if waveform else hold + compression_hold))


def ostergren_cycles(
    max_stress: Any,
    plastic_strain_range: ArrayLike,
    constant: float,
    a: float,
    k: float = 1.0,
    frequency: Any = 1.0,
) -> Any:
    """max stress x plastic strain range x N^a x frequency^(a (k - 1)) = constant; k = 1 ignores time."""
    work = max_stress * require_fraction("plastic_strain_range", plastic_strain_range)
    return (constant / work) ** (1 / a) * frequency ** (1 - k)


def ductility_exhaustion_cycles(
    plastic_strain: ArrayLike, creep_strain: ArrayLike, fatigue_ductility: float, creep_ductility: float
) -> Any:
    """1/N = plastic strain/D_p + creep strain/D_c, with the plastic strain of the ramps alone."""
    plastic, creep = (
        require_fraction("plastic_strain", plastic_strain),
        require_fraction("creep_strain", creep_strain),
    )
    return 1 / (plastic / fatigue_ductility + creep / creep_ductility)


def interactive_damage_cycles(crack_damage: Any, cavity_damage: Any) -> Any:
    """The root of crack_damage (N + cavity_damage N^2/2) = 1, in a form that holds with no cavities too."""
    return 2 / (crack_damage + np.sqrt(crack_damage**2 + 2 * crack_damage * cavity_damage))


@dataclass(frozen=True)
class MajumdarMaiya:
    """Damage rates in time, with e the plastic strain (recalled: the scan has dN, and no dot on the rate).

    d ln a/dt = (tension or compression) (1 + alpha ln c/c0) |e|^m |de/dt|^k for the crack, and
    d ln c/dt = (+ or -) cavity |e|^m |de/dt|^k_cavity for the cavities, by the sign of the stress.
    `tension` and `compression` are divided by ln(a_f/a_0). Time is in the unit the constants were found in.
    """

    tension: float
    compression: float
    cavity: float
    alpha: float
    m: float
    k: float
    k_cavity: float

    def __post_init__(self) -> None:
        require_positive(tension=self.tension, m=self.m, k=self.k, k_cavity=self.k_cavity)

    def cycles(self, time: ArrayLike, plastic_strain: ArrayLike, stress: ArrayLike) -> float:
        """The life under repeats of one cycle, with the plastic strain linear between its samples."""
        clock, strain, load = (np.asarray(values, dtype=float) for values in (time, plastic_strain, stress))
        require_fraction("plastic_strain", np.abs(strain))
        if not (clock.shape == strain.shape == load.shape and clock.size > 2 and np.all(np.diff(clock) > 0)):
            raise InputError("the cycle is not in order", remedy="Give three equal arrays with rising time")
        moving = np.diff(strain) != 0
        rate = np.abs(np.diff(strain) / np.diff(clock))[moving]
        swept = np.abs(np.diff(np.sign(strain) * np.abs(strain) ** (self.m + 1)))[moving] / (self.m + 1)
        pulled = (load[1:] + load[:-1] > 0)[moving]
        crack = np.sum(np.where(pulled, self.tension, self.compression) * swept * rate ** (self.k - 1))
        cavities = self.cavity * np.sum(np.where(pulled, 1, -1) * swept * rate ** (self.k_cavity - 1))
        # Cavities cannot shrink below their first size.
        return float(interactive_damage_cycles(crack, self.alpha * max(cavities, 0)))


def saxena_growth_rate(delta_k: Any, hold: Any, b: float, m: float, a_prime: float, p: float) -> Any:
    """da/dN = b dK^m + a_prime dK^(2p) hold^(1 - p), in the units of the constants.

    The second term is the integral of da/dt ~ (K^2/t)^p over the hold, which needs p < 1.
    """
    if not 0 < p < 1:
        raise InputError(f"p is {p:g}", remedy="Give a value between 0 and 1")
    return b * delta_k**m + a_prime * delta_k ** (2 * p) * hold ** (1 - p)
