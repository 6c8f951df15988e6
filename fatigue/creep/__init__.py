"""Creep-fatigue life: the models of Nam et al. 1994, as formulas with given constants."""
