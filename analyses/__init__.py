"""Finite element analyses from start to end: mesh, solve, measure."""
