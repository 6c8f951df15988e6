"""`crackfront lcf`."""
