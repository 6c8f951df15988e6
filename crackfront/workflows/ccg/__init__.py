"""`crackfront ccg`."""
