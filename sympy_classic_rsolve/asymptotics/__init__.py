"""How fast a solution grows."""
