"""Errors, arrays, progress, processes, regression, differentiation, plot style and writing."""

__all__: list[str] = []
