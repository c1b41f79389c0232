"""A system of first order with constant coefficients, by its eigenvalues."""

from __future__ import annotations

from collections.abc import Iterator

from sympy import (
    Expr,
    ImmutableMatrix,
    KroneckerDelta,
    MatAdd,
    MatMul,
    Poly,
    S,
    Symbol,
    binomial,
    expand_func,
    eye,
    roots,
)

from ...algebra.names import fresh_constants
from ...algebra.terms import power
from ...problems.problem import Problem, derived, taken_names
from ...problems.system import read_system
from .linear import characteristic_forms, root_lines
from .lines import ROOT, Lesson, Line, equal, first_indices, fitted, line, solved, tidy

# The eigenvectors of a larger matrix are not found by hand.
MAX_SIZE = 4


def system_lesson(problem: Problem) -> Lesson | None:
    if not (found := _matrix_form(problem)):
        return None
    matrix, source = found
    n, size = problem.unknowns[0].args[0], matrix.rows
    shifted = ImmutableMatrix(matrix - ROOT * eye(size))
    polynomial = shifted.det().expand()
    values = roots(Poly(polynomial, ROOT), cubics=False, quartics=False)
    if sum(values.values()) < size:
        return None
    vector = ImmutableMatrix(problem.unknowns)
    image = MatMul(matrix, vector)
    lines = [
        line(
            "Write the system with a matrix M'.",
            equal(
                vector.subs(n, n + 1),
                MatAdd(image, source) if any(source.flat()) else image,
            ),
        ),
        line(
            f"Its characteristic equation, det(M' - {ROOT} I) = 0, is",
            *characteristic_forms(polynomial),
        ),
        *root_lines(polynomial, "eigenvalue", polar=False),
    ]
    solutions = []
    for value, chain in _chains(matrix):
        reduced, before = shifted.subs(ROOT, value), ImmutableMatrix.zeros(size, 1)
        text = f"For {ROOT} = {value}, M' - {ROOT} I takes an eigenvector to 0"
        text += ", and each generalized one to the one before." if chain[1:] else "."
        links = zip(chain, [before, *chain])
        lines.append(line(text, *(equal(MatMul(reduced, v), w) for v, w in links)))
        solutions += [_along(chain[: j + 1], value, n) for j in range(len(chain))]
    constants = fresh_constants(size, taken_names(problem))
    terms = [c * solution for c, solution in zip(constants, solutions)]
    forced, particular = _particular(problem, matrix, source)
    general = dict(zip(problem.unknowns, sum(terms, particular).flat()))
    lines += [
        *forced,
        line("The general solution is", *(equal(*pair) for pair in general.items())),
    ]
    fitting, formulas = fitted(general, problem.init, constants)
    return Lesson(lines + fitting, formulas, first_indices(problem, S.Zero))


def _matrix_form(problem: Problem) -> tuple[ImmutableMatrix, ImmutableMatrix] | None:
    """Return ``A`` and ``b`` of ``v(n + 1) = A*v(n) + b``."""
    system, size = read_system(problem), len(problem.unknowns)
    if system is None or size != len(system.rows) or size > MAX_SIZE:
        return None
    n, low = problem.unknowns[0].args[0], system.low
    entries = [item for row in system.rows for item in row.terms.items()]
    if any(shift > low + 1 or c.has(system.n) for (_, shift), c in entries):
        return None
    before, after = (
        ImmutableMatrix(
            size, size, lambda i, j, s=s: system.rows[i].terms.get((j, s), 0)
        )
        for s in (low, low + 1)
    )
    if system.indexing.origin != 0 or after.det() == 0:
        return None
    sources = ImmutableMatrix([row.rhs for row in system.rows]).subs(system.n, n - low)
    inverse = after.inv()
    return (-inverse * before).applyfunc(tidy), inverse * sources


def _chains(matrix: ImmutableMatrix) -> Iterator[tuple[Expr, list[ImmutableMatrix]]]:
    """Yield each Jordan chain, from its eigenvector up, with its eigenvalue."""
    columns, blocks = matrix.jordan_form()
    done = 0
    for block in blocks.get_diag_blocks():
        chain = ImmutableMatrix(columns[:, done : done + block.rows]).applyfunc(tidy)
        done += block.rows
        for place in range(len(chain)):
            chain = (chain * chain[place].as_numer_denom()[1]).applyfunc(tidy)
        yield tidy(block[0, 0]), [chain[:, j] for j in range(block.rows)]


def _along(chain: list[ImmutableMatrix], value: Expr, n: Symbol) -> ImmutableMatrix:
    """Return the n-th power of the matrix, times the last vector of a chain."""
    terms = [
        (
            KroneckerDelta(n, j)
            if value == 0
            else expand_func(binomial(n, j)) * power(value, n - j)
        )
        * vector
        for j, vector in enumerate(chain[::-1])
    ]
    return sum(terms[1:], terms[0])


def _particular(
    problem: Problem, matrix: ImmutableMatrix, source: ImmutableMatrix
) -> tuple[list[Line], ImmutableMatrix]:
    n, gap = problem.unknowns[0].args[0], ImmutableMatrix(eye(matrix.rows) - matrix)
    if not any(source.flat()):
        return [], source
    if not source.has(n) and tidy(gap.det()) != 0:
        steady = (gap.inv() * source).applyfunc(tidy)
        text = "The equilibrium is a particular solution."
        return [
            line(text, equal(MatAdd(MatMul(matrix, steady), source), steady))
        ], steady
    general = solved(derived(problem, list(problem.equations), list(problem.unknowns)))
    constants = fresh_constants(matrix.rows, taken_names(problem))
    found = ImmutableMatrix(general).xreplace(dict.fromkeys(constants, S.Zero))
    image = MatAdd(MatMul(matrix, found), source)
    text = "Eliminating all unknowns but one gives a particular solution."
    return [line(text, equal(found.subs(n, n + 1), image))], found
