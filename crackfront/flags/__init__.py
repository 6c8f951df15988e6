"""What the commands share at a terminal: flags, printing and progress."""
