"""Values of expressions at sample points, exact where they are rational."""
