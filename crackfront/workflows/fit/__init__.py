"""`crackfront fit`."""
