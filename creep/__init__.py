"""The mechanics of a creep crack growth test."""

__all__: list[str] = []
