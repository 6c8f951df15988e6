"""Synthetic records with known answers, for the examples and the tests."""
