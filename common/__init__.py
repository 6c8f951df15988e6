"""Errors, arrays, progress, processes, regression, differentiation, plot style and writing."""
