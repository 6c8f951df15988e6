"""Analysing low-cycle fatigue tests from the tables of cycles that `record` reads.

`life` is the way in for one test: its failure, critical and half-life cycles. `series` is that for several:
the cyclic curve, strain-life and Masing behaviour.
"""
