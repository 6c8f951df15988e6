"""One folder for each command: its flags, case, run, result and report."""
