"""Exact algebra on domain elements: polynomials, shift operators, their solutions."""
