"""The `crackfront` command, and the flags that several workflows share."""
