"""A recurrence in other forms: factors, differences, generating functions."""
