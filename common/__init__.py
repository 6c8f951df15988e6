"""Errors, arrays, progress, processes, regression, differentiation, plot style, writing, locks and caches."""
