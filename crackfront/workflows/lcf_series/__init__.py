"""`crackfront lcf-series`."""
