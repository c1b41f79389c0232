"""How a proof gives up."""

# The terms before the index from which a proof holds are verified one by one.
MAX_SKIPPED = 300


class Unproved(Exception):
    """The normal forms do not show that the expression vanishes."""
