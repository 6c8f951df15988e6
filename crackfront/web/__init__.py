"""The page of `crackfront serve`: a second front door, which edits a case and runs the public functions on it."""
