"""`crackfront creep-fatigue`."""
