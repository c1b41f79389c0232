"""The public functions beside ``rsolve``."""
