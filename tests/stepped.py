"""Expected values by plain stepping. Nothing here uses the package."""

from functools import cache

from sympy import Dummy, Function, Lambda, S, expand, linsolve


def at(expr, point):
    """Return the value at a point, the way a user gets it."""
    return S(expr).subs(point).doit()


def same(left, right):
    """Compare two numbers: exactly if both are rational, else to 30 digits."""
    left, right = S(left), S(right)
    if left.is_Rational and right.is_Rational:
        return left == right
    left, right = _rounded(left), _rounded(right)
    gap = abs(left - right).evalf(50)
    return bool(gap.is_finite and gap < 1e-30 * (1 + abs(right)))


def _rounded(number):
    # Round each function first: evalf would chase a sum of them that cancels.
    calls = {call: call.evalf(80) for call in number.atoms(Function)}
    return number.xreplace(calls).evalf(50)


def specialise(expr, values):
    """Put in numbers for parameters, and ``Lambda``s for undefined functions."""
    expr = S(expr)
    for key, value in values.items():
        if isinstance(value, Lambda):
            expr = expr.replace(key, value)
    return expr.subs({k: v for k, v in values.items() if not isinstance(v, Lambda)})


def stepped(equations, unknowns, init, indices):
    """
    Return the given terms, and those that the equations give at each index in turn.

    The new terms must come in linearly, and the equations must fix them.
    """
    (n,), functions = unknowns[0].args, [u.func for u in unknowns]
    terms = {term: S(value) for term, value in init.items()}
    for index in indices:
        rows = [at(e, {n: index}).xreplace(terms) for e in equations]
        new = {t: Dummy() for row in rows for t in row.atoms(*functions)}
        rows = [row.xreplace(new).as_numer_denom()[0] for row in rows]
        if not new:
            assert all(same(row, 0) for row in rows), f"a contradiction at {index}"
            continue
        (values,) = linsolve([expand(row) for row in rows], list(new.values()))
        assert not values.has(*new.values()), f"a free term at {index}"
        terms.update(zip(new, values))
    return terms


def stepped_lattice(unknown, rule, boundaries):
    """
    Return the function that has ``unknown == rule`` off the boundaries.

    Where boundaries meet, the first one listed counts.
    """

    @cache
    def term(*point):
        place = dict(zip(unknown.args, point))
        given = (v for k, v in boundaries.items() if k.subs(place).args == point)
        value = S(next(given, rule)).subs(place, simultaneous=True)
        return expand(value.replace(unknown.func, term))

    return term


def convergent(a, b, n, depth):
    """Return ``b(0) + a(1)/(b(1) + ... + a(depth)/b(depth))``."""
    a, b = S(a), S(b)
    value = b.subs(n, depth)
    for k in range(depth, 0, -1):
        value = b.subs(n, k - 1) + a.subs(n, k) / value
    return value
