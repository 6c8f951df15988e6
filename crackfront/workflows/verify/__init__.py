"""`crackfront verify`."""
