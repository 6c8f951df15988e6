"""Measures of a solved state: domain integrals, displacements, fields and pictures."""

__all__: list[str] = []
