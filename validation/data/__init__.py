"""Reference values for the checks; docs/architecture.md gives their sources."""
