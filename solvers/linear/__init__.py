"""Solving with the tangent: its product, its factorisations and the preconditioner."""
