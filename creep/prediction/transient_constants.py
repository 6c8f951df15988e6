"""The fitted constants of the predicted transient. None of them touches an elastic plane specimen with Norton's law.

`validation/transient_calibration.py` fits them to finite element holds. `transient.py` and `head_start.py` give
their equations.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    tip_hardening: float = 0.127
    zone_hardening: float = 0.131
    """Powers of p: a term that hardens by its strain relaxes less than one on the clock t^p."""
    tip_stress: float = 72.4
    tip_contrast: float = 4.8
    """Where and how sharply the creep terms compete for the tip."""

    outer_tip_ring: float = 1.79
    outer_zone_ring: float = 1.03
    inner_ring: float = 12.2
    """Elastic stresses over the reference stress."""
    worth: float = 0.399
    worth_slope: float = 4.16
    yielded_worth: float = 3.8
    yielded_slope: float = 8.27
    mismatch: float = 0.785
    tip_slowing: float = 0.587
    zone_slowing: float = 0.851
    zone_widening: float = 0.954


FITTED = Constants()
