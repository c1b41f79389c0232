"""Recurrences as people type or paste them."""
