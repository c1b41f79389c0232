"""A solution as an expression: names, floats, conditions, the choice among forms."""
