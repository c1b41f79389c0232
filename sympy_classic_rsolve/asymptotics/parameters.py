"""Set the parameters apart in what is linear in them."""

from __future__ import annotations

from sympy import Add, Expr, Mul, S, Symbol


def by_parameters(expr: Expr, n: Symbol | None = None) -> dict[Expr, Expr]:
    """Write an expression as a sum of parameters' expressions times ones without."""
    symbols = expr.free_symbols - {n}
    if not symbols:
        return {S.One: expr}
    parts: dict[Expr, Expr] = {}
    for term in Add.make_args(expr.expand(power_base=False, log=False)):
        factors = Mul.make_args(term)
        atom = Mul(*(f for f in factors if f.free_symbols and n not in f.free_symbols))
        parts[atom] = parts.get(atom, S.Zero) + term / atom
    return parts
