"""The immutable problem types, and their exact terms."""
