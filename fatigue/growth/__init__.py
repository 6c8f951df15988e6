"""Fatigue crack growth: rates from a test, growth laws, closure, residual stress and life."""
