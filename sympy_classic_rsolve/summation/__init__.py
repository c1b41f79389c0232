"""Indefinite and definite sums and products."""
