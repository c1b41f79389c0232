"""The check that every answer passes."""
