"""`crackfront h-table`."""
