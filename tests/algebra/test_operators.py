"""The algebra of operators, against applying them to a function."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import QQ, S, Symbol

from sympy_classic_rsolve.algebra.fields import rational_functions
from sympy_classic_rsolve.algebra.hypergeometric_solutions import (
    hypergeometric_solutions,
)
from sympy_classic_rsolve.algebra.operators import DERIVATION, SHIFT, Operator, QShift

from ..methods.checks import n, nonzero, polynomials, y

rows = st.tuples(nonzero, polynomials(n, 2), nonzero).map(
    lambda row: [S(row[0]), S(row[1]), n + row[2]]
)


def operator(*row):
    return Operator.from_exprs([S(entry) for entry in row], n)


def applied(left, sequence):
    return sum(c * sequence.subs(n, n + i) for i, c in enumerate(left.as_exprs()))


@given(rows, rows)
def test_a_product_applies_one_after_the_other(left, right):
    left, right = operator(*left), operator(*right)
    assert (
        applied(left * right, y(n)) - applied(left, applied(right, y(n)))
    ).expand() == 0


@given(rows, rows)
def test_division_undoes_a_product(left, right):
    left, right = operator(*left), operator(*right)
    quotient, remainder = divmod(left * right, right)
    assert not remainder and quotient.as_exprs() == left.as_exprs()


def test_common_right_divisor():
    common = operator(-n - 1, 1)
    found = (operator(n, 1) * common).gcrd(operator(2, n, 1) * common)
    assert found.as_exprs() == common.as_exprs()


def test_hypergeometric_solutions_are_counted():
    def count(*row):
        return sum(s.dimension for s in hypergeometric_solutions(operator(*row)))

    # Solved by 2**n and n!; by n! alone; and, for the involutions, by none.
    assert count(2 * n * (n + 1), 2 - 3 * n - n**2, n - 1) == 2
    assert count(-n - 1, -n - 1, 1) == 1
    assert count(-n - 1, -1, 1) == 0


x = Symbol("x")
PARENTS = {
    "shift": (SHIFT, lambda f: f.subs(x, x + 1)),
    "q-shift": (QShift(QQ(2)), lambda f: f.subs(x, 2 * x)),
    "derivation": (DERIVATION, lambda f: f.diff(x)),
}
parents = pytest.mark.parametrize("parent, generator", PARENTS.values(), ids=PARENTS)
short_rows = st.tuples(nonzero, polynomials(x, 1), nonzero).map(
    lambda row: [S(row[0]), S(row[1]), x + row[2]]
)


def acting(operator, generator, function):
    total = S.Zero
    for coefficient in operator.as_exprs():
        total, function = total + coefficient * function, generator(function)
    return total


@parents
@given(short_rows, short_rows)
def test_sums_and_products_act_as_they_should(parent, generator, left, right):
    A, B = (Operator.from_exprs(row, x, parent) for row in (left, right))
    f = x**5 + 1 / (x + 7)
    after = acting(A, generator, acting(B, generator, f))
    assert (acting(A * B, generator, f) - after).subs(x, 11) == 0
    apart = acting(A, generator, f) + acting(B, generator, f)
    assert (acting(A + B, generator, f) - apart).subs(x, 11) == 0
    (exact,) = rational_functions([f], x)
    assert (A(exact).as_expr() - acting(A, generator, f)).subs(x, 11) == 0


@parents
@given(short_rows, short_rows)
def test_division_divisors_and_multiples(parent, generator, left, right):
    A, B = (Operator.from_exprs(row, x, parent) for row in (left, right))
    C = Operator.from_exprs(left[1:], x, parent)
    assert divmod(A * B + C, B) == (A, C)
    multiple, divisor = A.lclm(C), A.gcrd(C)
    assert not multiple % A and not multiple % C
    assert multiple.order + divisor.order == A.order + C.order
    assert not (A * C).gcrd(B * C) % C


@parents
@given(short_rows, short_rows)
def test_the_adjoint_reverses_products(parent, generator, left, right):
    A, B = (Operator.from_exprs(row, x, parent) for row in (left, right))
    # The adjoint of a shift is multiplied by the generator to its order.
    power = Operator.from_exprs(
        [S.One] if parent is DERIVATION else [S(0), S(0), S(1)], x, parent
    )
    moved = (power * B.adjoint()) // power
    assert (A * B).adjoint() == moved * A.adjoint()


@parents
@given(st.lists(nonzero, min_size=3, max_size=3, unique=True))
def test_a_symmetric_product_has_the_products_as_solutions(parent, generator, roots):
    u, v, w = (x**k + root for k, root in enumerate(roots, 1))
    U, V, W = (Operator.from_exprs([-generator(f), f], x, parent) for f in (u, v, w))
    both = U.lclm(V)
    assert both.symmetric_product(W).order == 2
    for f in (u * w, v * w):
        assert acting(both.symmetric_product(W), generator, f).subs(x, 101) == 0
    square = both.symmetric_product(both)
    assert square.order == 3 and acting(square, generator, u * v).subs(x, 101) == 0


def test_operators_print_and_keep_to_their_algebra():
    L = operator(-n - 1, -1, 0, n + 2)
    assert repr(L) == "(n + 2)*E**3 - E - n - 1"
    D = Operator(L.coefficients, DERIVATION)
    assert L != D and L == Operator(L.coefficients)
    with pytest.raises(TypeError):
        L * D
