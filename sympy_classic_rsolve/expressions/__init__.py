"""Work on SymPy expressions: evaluating, summing, multiplying and tidying them."""
