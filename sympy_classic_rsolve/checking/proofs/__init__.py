"""Prove that an expression vanishes for all large indices, by normal forms."""
