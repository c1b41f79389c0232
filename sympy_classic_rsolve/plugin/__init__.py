"""Extending ``sympy.rsolve``, and finding the hints."""
