"""Matrices, conditions, cases and SymPy's own sequences, as ways to state a problem."""

import pytest
from hypothesis import given, settings
from sympy import (
    Eq,
    Function,
    ImmutableMatrix,
    IndexedBase,
    Limit,
    Matrix,
    MatrixSymbol,
    Mod,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    exp,
    factorial,
    oo,
)
from sympy.holonomic import expr_to_holonomic
from sympy.holonomic.recurrence import HolonomicSequence, RecurrenceOperators
from sympy.polys.domains import QQ
from sympy.series.sequences import RecursiveSeq

from sympy_classic_rsolve import classify_rsolve, first_terms, nth_term, rsolve

from ..methods.checks import C0, N, a, k, m, n, nonzero, small, w, x, y, z
from ..stepped import at, same

EVEN = Eq(Mod(n, 2), 0)


def values(formula, indices, **parameters):
    point = {
        s: parameters[s.name] for s in formula.free_symbols if s.name in parameters
    }
    return [at(formula.subs(point), {n: i}) for i in indices]


def agree(formula, terms, start=0, **parameters):
    got = values(formula, range(start, start + len(terms)), **parameters)
    return all(map(same, got, terms))


def state(index, *functions):
    return Matrix([u(index) for u in functions])


def test_a_markov_chain_comes_back_as_a_matrix():
    step = Matrix([[9, 5], [1, 5]]) / 10
    chain = Eq(state(n + 1, y, z), step * state(n, y, z))
    answer = rsolve(chain, state(n, y, z), Matrix([1, 0]))
    assert answer.subs(n, 7) == step**7 * Matrix([1, 0])
    assert nth_term(chain, state(n, y, z), Matrix([1, 0]), 70) == step**70 * Matrix(
        [1, 0]
    )
    assert first_terms(chain, state(n, y, z), Matrix([1, 0]), 2) == [
        Matrix([1, 0]),
        step[:, 0],
    ]
    assert rsolve(chain, [y(n), z(n)], Matrix([1, 0])) == dict(
        zip([y(n), z(n)], answer)
    )
    assert classify_rsolve(chain, state(n, y, z))[0] == "system"


def test_a_leslie_matrix_with_immigration():
    leslie, newcomers = (
        Matrix([[0, 4, 3], [S.Half, 0, 0], [0, S(1) / 4, 0]]),
        Matrix([2, 0, 0]),
    )
    herd = state(n, y, z, w)
    answer = rsolve(
        state(n + 1, y, z, w) - leslie * herd - newcomers, herd, Matrix([8, 4, 1])
    )
    expected = Matrix([8, 4, 1])
    for index in range(5):
        assert answer.subs(n, index).expand() == expected
        expected = leslie * expected + newcomers


@pytest.mark.parametrize(
    "init",
    [
        {2: Matrix([1, 1])},
        {ImmutableMatrix(state(2, y, z)): Matrix([1, 1])},
        Eq(state(2, y, z), Matrix([1, 1])),
        [Eq(y(2), 1), Eq(y(2) + z(2), 2)],
    ],
)
def test_forms_of_a_first_vector(init):
    equation = Eq(state(n + 1, y, z), Matrix([[1, 1], [0, 1]]) * state(n, y, z))
    assert rsolve(equation, state(n, y, z), init) == Matrix([n - 1, 1])


def test_a_row_of_unknowns_and_a_matrix_symbol():
    step, row = MatrixSymbol("A", 2, 2), state(n, y, z).T
    answer = rsolve(Eq(state(n + 1, y, z).T, row * step), row, Matrix([[1, 0]]))
    numbers = ImmutableMatrix([[1, 2], [3, 2]])
    assert answer.subs(step, numbers).subs(n, 4).doit() == (numbers**4)[0, :]


LINE = y(n + 2) - 2 * y(n + 1) + y(n)


@pytest.mark.parametrize(
    "equations, init",
    [
        ([LINE, Eq(y(0), 1), Eq(3, y(1))], None),
        ([LINE, y(1) - 3], [1]),
        (LINE, [Eq(y(0), 1), Eq(y(1), 3)]),
        (LINE, {y(0): 1, y(1) - y(0): 2}),
        (LINE, {y(1) + y(0): 4, y(3) - y(2): 2}),
        ([LINE, Eq(y(0), 1)], Eq(Sum(y(k), (k, 0, 3)), 16)),
        ([LINE, Eq(y(0), 1)], Eq(Sum(y(k), (k, 0, N)), (N + 1) ** 2)),
    ],
)
def test_conditions_as_equations(equations, init):
    assert rsolve(equations, y(n), init).expand() == 2 * n + 1
    assert first_terms(equations, y(n), init, 3) == [1, 3, 5]


def test_too_few_conditions_leave_constants():
    assert rsolve(LINE, y(n), {y(1) - y(0): 2}).diff(n) == 2
    assert rsolve(LINE, y(n), {y(1) - y(0): 2}).free_symbols == {n, C0}


def test_conditions_that_contradict_each_other():
    for init in ([Eq(y(0), 1), Eq(y(0), 2)], {y(1) - y(0): 1, y(2) - y(1): 2}):
        assert rsolve(LINE, y(n), init) is None
        assert nth_term(LINE, y(n), init, 5) is None
    assert rsolve([y(n + 1) - y(n) ** 2, Eq(y(0), 1)], y(n), [2]) is None


def test_a_periodic_condition():
    answer = rsolve(y(n + 1) - y(n) / 2 - n, y(n), {y(0): y(N)})
    terms = values(answer, range(6), N=5)
    assert terms[0] == terms[5]
    assert all(terms[i + 1] == terms[i] / 2 + i for i in range(5))


def test_a_term_that_is_kept():
    assert rsolve(y(n + 1) - 2 * y(n), y(n), {y(0): y(0)}) == 2**n * y(0)
    assert nth_term(LINE, y(n), {y(0): y(0), y(1): y(1)}, 3) == 3 * y(1) - 2 * y(0)
    u = IndexedBase("u")
    assert rsolve(u[n + 1] - 2 * u[n], u[n], {u[1]: u[1]}) == 2 ** (n - 1) * u[1]


def test_a_limit_is_a_condition_at_infinity():
    assert (
        rsolve(2 * y(n + 1) - y(n) - 1, y(n), [Eq(y(0), 0), Eq(Limit(y(k), k, oo), 1)])
        == 1 - 2**-n
    )


def by_cases(*branches):
    return Eq(y(n), Piecewise(*branches))


@pytest.mark.parametrize(
    "f, init, terms",
    [
        (by_cases((1, Eq(n, 0)), (2 * y(n - 1), True)), None, [1, 2, 4, 8]),
        (by_cases((n * y(n - 1), n > 1), (1, True)), None, [1, 1, 2, 6, 24]),
        (by_cases((n, n < 2), (y(n - 1) + y(n - 2), n >= 2)), None, [0, 1, 1, 2, 3, 5]),
        (by_cases((1, Eq(n, 0)), (3, n < 3), (2 * y(n - 1), True)), None, [1, 3, 3, 6]),
        (by_cases((2, Eq(n, 0)), (y(n - 1) ** 2, True)), None, [2, 4, 16, 256]),
        (by_cases((1, Eq(n, 0)), (Sum(y(k), (k, 0, n - 1)), True)), None, [1, 1, 2, 4]),
        (
            by_cases((2 * y(n - 1), n < 4), (y(n - 1) + 1, True)),
            [1],
            [1, 2, 4, 8, 9, 10],
        ),
        (
            by_cases((y(n - 1) + 1, n < 3), (y(n - 1) + y(n - 2), True)),
            [0],
            [0, 1, 2, 3, 5, 8],
        ),
        (
            by_cases((y(n - 1) ** 2, n <= 2), (y(n - 1) / 2, True)),
            [2],
            [2, 4, 16, 8, 4],
        ),
        (by_cases((7, Eq(n, 3)), (2 * y(n - 1), True)), [1], [1, 2, 4, 7, 14, 28]),
        (
            by_cases((2 * y(n - 1), EVEN), (y(n - 1) + 1, True)),
            [1],
            [1, 2, 4, 5, 10, 11],
        ),
        (
            by_cases((1, Eq(n, 0)), (y(n - 1) + y(n - 2), EVEN), (2 * y(n - 1), True)),
            None,
            [1, 2, 3, 6, 9, 18],
        ),
        (
            [Eq(y(2 * n), y(2 * n - 1) + n), Eq(y(2 * n + 1), 2 * y(2 * n))],
            [1],
            [1, 2, 3, 6, 8, 16],
        ),
        (
            [
                Eq(y(2 * n), y(2 * n - 1)),
                Eq(y(4 * n + 1), y(4 * n) + 1),
                Eq(y(4 * n + 3), 3 * y(4 * n + 2)),
            ],
            [0],
            [0, 1, 1, 3, 3, 4, 4, 12, 12],
        ),
        (Piecewise((y(n) - 2 * y(n - 1), n >= 2), (0, True)), [7, 1], [7, 1, 2, 4]),
    ],
)
def test_definitions_by_cases(f, init, terms):
    assert agree(rsolve(f, y(n), init), terms)
    assert first_terms(f, y(n), init, len(terms)) == terms
    assert nth_term(f, y(n), init, len(terms) - 1) == terms[-1]


def test_a_rule_that_changes_at_a_symbolic_index():
    savings = by_cases((0, Eq(n, 0)), (2 * y(n - 1) + 1, n <= N), (y(n - 1) - a, True))
    assert agree(rsolve(savings, y(n)), [0, 1, 3, 7, 5, 3], N=3, a=2)


def test_a_later_value_fits_the_first_stage():
    equation = by_cases((2 * y(n - 1), n < 4), (y(n - 1) + 1, True))
    assert agree(rsolve(equation, y(n), {y(6): 11}, start=1), [1, 2, 4, 8, 9, 10, 11])


def test_cases_in_two_indices():
    pascal = y(n - 1, m - 1) + y(n - 1, m)
    for branches in ([(1, Eq(m, 0)), (0, Eq(n, 0))], [(1, Eq(m, 0) | Eq(m, n))]):
        answer = rsolve(Eq(y(n, m), Piecewise(*branches, (pascal, True))), y(n, m))
        assert all(at(answer, {n: 5, m: j}) == binomial(5, j) for j in range(6))


def test_cases_that_depend_on_the_term_are_stepped():
    halved = Piecewise((y(n) / 2, Eq(Mod(y(n), 2), 0)), (3 * y(n) + 1, True))
    assert first_terms(y(n + 1) - halved, y(n), [3], 6) == [3, 10, 5, 16, 8, 4]
    assert agree(rsolve(y(n + 1) - halved, y(n), [3]), [3, 10, 5, 16, 8, 4, 2, 1, 4, 2])
    with pytest.raises(NotImplementedError):
        rsolve(y(n + 1) - halved, y(n), [a])


def test_sympys_own_sequences():
    u, j = Function("u"), Symbol("j")
    sequence = RecursiveSeq(j * u(j - 1) + 1, u(j), j, [3], start=2)
    assert agree(rsolve(sequence, y(n)), [3, 10, 41, 206], start=2)
    assert rsolve(RecursiveSeq(2 * u(j - 1), u(j), j), y(n)) == C0 * 2**n
    assert rsolve(RecursiveSeq(2 * u(j - 1), u(j), j, [1]), y(n), [3]) == 3 * 2**n
    coefficients = expr_to_holonomic(exp(x)).to_sequence()[0][0]
    assert rsolve(coefficients, y(n)) == 1 / factorial(n)


@pytest.mark.parametrize(
    "f, unknown, init, part",
    [
        (LINE, y(n), {y(0) * y(1): 1}, r"y\(0\)\*y\(1\)"),
        (LINE, y(n), [Eq(y(0), 1), 5], "5"),
        (LINE, y(n), Eq(y(0), n), "depends on the index"),
        (LINE, y(n), Eq(a, 1), "names no term"),
        (LINE, y(n), Eq(Sum(y(k) ** 2, (k, 0, oo)), 1), "not linear"),
        (LINE - y(oo), y(n), None, r"y\(oo\)"),
        ([Eq(y(3 * n), y(n)), Eq(y(3 * n + 1), y(n))], y(n), [1], r"y\(3\*n \+ 2\)"),
        (by_cases((1, Eq(n, 0)), (y(n - 1), n > 3)), y(n), None, "leave out"),
        (state(n + 1, y, z), state(n, y, z), Matrix([1, 2, 3]), "one entry for each"),
        (y(x).diff(x) - y(x), y(x), None, "dsolve.*dsolve_series"),
    ],
)
def test_what_cannot_be_read_is_named(f, unknown, init, part):
    with pytest.raises(ValueError, match=part):
        rsolve(f, unknown, init)


@settings(max_examples=4)
@given(small, nonzero, small, small)
def test_every_form_gives_the_same_sequence(p, q, first, second):
    terms = [first, second]
    for _ in range(6):
        terms.append(p * terms[-1] + q * terms[-2])
    rule = p * y(n - 1) + q * y(n - 2)
    equation, init = Eq(y(n), rule), [first, second]
    _, shift = RecurrenceOperators(QQ.old_poly_ring(n), "S")
    companion = Eq(state(n + 1, y, z), Matrix([[0, 1], [q, p]]) * state(n, y, z))
    forms = [
        (equation, init, {}),
        (equation, init, {"stop": 7}),
        ([equation, Eq(y(0), first), Eq(y(1), second)], None, {}),
        (equation, {y(0) + y(1): first + second, y(1) - y(0): second - first}, {}),
        (by_cases((first, Eq(n, 0)), (second, Eq(n, 1)), (rule, True)), None, {}),
        (by_cases((y(n - 1) + second - first, n < 2), (rule, True)), [first], {}),
        ([equation.subs(n, 2 * n), equation.subs(n, 2 * n + 1)], init, {}),
        (RecursiveSeq(rule, y(n), n, init), None, {}),
        (HolonomicSequence(shift**2 - p * shift - q, init), None, {}),
    ]
    for f, values_given, options in forms:
        assert agree(rsolve(f, y(n), values_given, **options), terms)
        assert first_terms(f, y(n), values_given, len(terms), **options) == terms
    assert agree(rsolve(companion, state(n, y, z), Matrix(init))[0], terms)


def test_terms_tied_together_in_equations_of_other_kinds():
    assert rsolve(y(n) - 2 * y(n / 2), y(n), {y(1): y(4) - 3}) == n
    powers = rsolve(y(n + 2) - y(n + 1) * y(n), y(n), {y(1): 2 * y(0)})
    assert agree(powers, [3, 6, 18, 108], C0=6)
    sums = rsolve(y(n) - Sum(y(k), (k, 0, n - 1)), y(n), {y(1) - y(0): 2})
    assert agree(sums, [1, 3, 4, 8], C0=3)


def test_a_base_case_for_negative_indices():
    rule = by_cases((0, n < 0), (1, Eq(n, 0)), (y(n - 1) + y(n - 3), True))
    assert agree(rsolve(rule, y(n)), [1, 1, 1, 2, 3, 4, 6])
