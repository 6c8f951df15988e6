"""`crackfront fcg`."""
