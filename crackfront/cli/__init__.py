"""The `crackfront` command, which stands above the workflows."""
