"""The mechanics of a creep crack growth test."""
