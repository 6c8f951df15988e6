"""The plots of creep crack growth."""
