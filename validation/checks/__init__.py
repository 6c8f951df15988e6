"""The checks, shared by `crackfront verify` and the tests."""
