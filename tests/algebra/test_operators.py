"""The algebra of shift operators, against applying them to a sequence."""

from hypothesis import given
from hypothesis import strategies as st
from sympy import S

from sympy_classic_rsolve.algebra.hypergeometric_solutions import (
    hypergeometric_solutions,
)
from sympy_classic_rsolve.algebra.operators import Operator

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
