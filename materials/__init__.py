"""Tensile curves, Ramberg-Osgood fits and stress updates."""
