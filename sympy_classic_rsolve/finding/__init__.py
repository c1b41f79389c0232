"""Terms and laws from a recurrence, and a recurrence from terms or a formula."""
