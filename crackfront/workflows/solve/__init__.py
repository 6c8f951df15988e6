"""`crackfront solve`."""
