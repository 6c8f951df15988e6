"""`crackfront example`."""
