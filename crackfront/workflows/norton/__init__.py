"""`crackfront norton`."""
