"""`crackfront estimate`."""
