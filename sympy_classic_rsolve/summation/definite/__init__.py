"""
Proved recurrences for formulas, by creative telescoping and closure.

``formulas.holonomic`` is the way in. A sum is read by ``summands``, its
certificate is found by ``certificates``, and ``boundaries`` says what is left
at its limits and poles.
"""
