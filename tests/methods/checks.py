"""Solve with one hint, and compare the answer with stepping."""

from itertools import product

from hypothesis import strategies as st
from sympy import (
    Derivative,
    Function,
    Lambda,
    Matrix,
    Product,
    Rational,
    Subs,
    Sum,
    Symbol,
    symbols,
)

from sympy_classic_rsolve import HargreaveCoefficient, rsolve

from ..stepped import at, same, specialise, stepped, stepped_lattice

n, m, k, N = symbols("n m k N", integer=True)
a, b, c, x = symbols("a b c x")
C0, C1, C2 = symbols("C0:3")
y, z, w, G, P, Q = symbols("y z w G P Q", cls=Function)

# Parameters are solved for as symbols, and compared at these values.
GENERIC = {
    a: Rational(7, 3),
    b: Rational(2, 5),
    c: Rational(11, 7),
    G: Lambda(x, 1 / (x**2 + 3)),
    P: Lambda(x, x**2 + x + 2),
    Q: Lambda(x, 2 * x + Rational(1, 3)),
}

small = st.integers(-3, 3)
nonzero = st.sampled_from([1, -1, 2, -2, 3, -3])


def polynomials(variable, degree):
    return st.lists(small, min_size=1, max_size=degree + 1).map(
        lambda cs: sum(c * variable**i for i, c in enumerate(cs))
    )


def first(*values, start=0):
    """Return the given values of ``y`` at consecutive indices."""
    return {y(index): value for index, value in enumerate(values, start)}


def is_explicit(answer):
    """Tell whether an answer is a closed form, or finite sums and products."""
    return not answer.has(HargreaveCoefficient, Derivative, Subs)


def is_closed(answer):
    return is_explicit(answer) and not answer.has(Sum, Product)


def constants(*formulas):
    names = {s for f in formulas for s in f.free_symbols if isinstance(s, Symbol)}
    return sorted((s for s in names if s.name[0] == "C"), key=str)


def assert_steps(formulas, equations, init, indices, values=GENERIC):
    """Compare formulas, keyed by their unknowns, with the stepped terms."""
    equations = [specialise(e, values) for e in equations]
    init = {term: specialise(value, values) for term, value in init.items()}
    terms = stepped(equations, list(formulas), init, indices)
    assert len(terms) > len(init)
    for unknown, formula in formulas.items():
        formula = specialise(formula, values)
        for term, expected in terms.items():
            if term.func == unknown.func:
                got = at(formula, {unknown.args[0]: term.args[0]})
                assert same(got, expected), f"{formula}: {term} = {expected}, not {got}"


def _shifts(equation):
    return [term.args[0] - n for term in equation.atoms(y) if term.has(n)]


def solved(equation, init, hint, count=6, indices=None, values=GENERIC, **options):
    """Return the answer for ``y(n)``, having compared it with stepping."""
    answer = rsolve(equation, y(n), init, hint=hint, **options)
    if indices is None:
        given, shifts = [term.args[0] for term in init], _shifts(equation)
        if options.get("direction") == "backward":
            top = min(given) - 1 - min(shifts)
            indices = range(top, top - count, -1)
        else:
            low = max(given) + 1 - max(shifts)
            indices = range(low, low + count)
    assert_steps({y(n): answer}, [equation], init, indices, values)
    return answer


def assert_whole(formulas, equations, dimension, indices, values=GENERIC):
    """Check that general formulas solve the equations, with independent constants."""
    free = constants(*formulas.values())
    assert len(free) == dimension
    formulas = {u: specialise(f, values) for u, f in formulas.items()}
    equations = [specialise(e, values) for e in equations]
    rows = [at(e, {n: index}) for e in equations for index in indices]
    terms = {
        term: at(formula, {n: term.args[0]})
        for unknown, formula in formulas.items()
        for row in rows
        for term in sorted(row.atoms(unknown.func), key=str)
    }
    chosen = {constant: Rational(2 + i, 7) for i, constant in enumerate(free)}
    assert all(same(row.xreplace(terms).subs(chosen), 0) for row in rows)
    jacobian = Matrix(list(terms.values())).jacobian(free).subs(chosen).evalf(100)
    columns = Matrix.hstack(
        *(jacobian.col(j) / jacobian.col(j).norm() for j in range(dimension))
    )
    assert abs((columns.H * columns).expand().det(method="berkowitz").expand()) > 1e-85


def general(equation, hint, start=0, values=GENERIC, **options):
    """Return the general solution, having checked it from the index ``start`` on."""
    answer = rsolve(equation, y(n), hint=hint, **options)
    shifts = _shifts(equation)
    order, low = max(shifts) - min(shifts), start - min(shifts)
    assert_whole({y(n): answer}, [equation], order, range(low, low + 4), values)
    return answer


def solved_lattice(rule, boundaries, box, hint="partial", unknown=None, values=GENERIC):
    """Solve ``y(n, m) == rule``, and compare with stepping on a box of points."""
    unknown = y(n, m) if unknown is None else unknown
    answer = rsolve(unknown - rule, unknown, boundaries, hint=hint)
    term = stepped_lattice(
        unknown,
        specialise(rule, values),
        {specialise(t, values): specialise(v, values) for t, v in boundaries.items()},
    )
    formula = specialise(answer, values)
    for point in product(*box):
        got, expected = at(formula, dict(zip(unknown.args, point))), term(*point)
        assert same(got, expected), f"{answer}: {expected} at {point}, not {got}"
    return answer
