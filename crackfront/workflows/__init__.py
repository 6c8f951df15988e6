"""One folder for each command: its flags, case, run, result and report."""

__all__: list[str] = []
