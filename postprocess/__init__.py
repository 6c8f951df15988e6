"""Measures of a solved state: domain integrals, displacements, fields and pictures."""
