"""Reading lab files."""

__all__: list[str] = []
