"""What was typed, as a problem."""
