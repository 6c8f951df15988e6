"""Finite element solutions on dolfinx."""
