"""What the user typed, as immutable problems."""
