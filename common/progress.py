"""How long-running work tells its caller where it stands."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Hears the share of the work done, and a few words of status."""


def no_progress(share: float, text: str) -> None:
    """For a caller that is not listening."""
