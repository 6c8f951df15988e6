"""`crackfront study`."""
