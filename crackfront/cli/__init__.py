"""The `crackfront` command, and the flags that several workflows share."""

__all__: list[str] = []
