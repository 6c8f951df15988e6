"""`crackfront mesh`."""
