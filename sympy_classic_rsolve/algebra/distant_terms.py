"""
One far term of a linear recurrence, without the terms before it.

Constant coefficients take a power modulo the characteristic polynomial. Others
multiply the companion matrices by binary splitting.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, islice
from math import lcm
from operator import mul
from typing import Any

from sympy import QQ, ZZ, Dummy
from sympy.external.gmpy import GROUND_TYPES, flint
from sympy.polys.domains import Domain
from sympy.polys.rings import PolyElement

from .factoring import value_at
from .fields import Element
from .rational_functions import as_integers, polynomial_ring
from .stepping import stepped

Matrix = list[list[Any]]
# An integer matrix, and the number that it is to be divided by.
Transition = tuple[Matrix, Any]

# The products of fewer steps are too short to gain from fast multiplication.
_STEPS_PER_LEAF = 32
# A product of matrices costs the cube of the order; a step, only the order.
_MAX_SPLITTING_ORDER = 12
# Whole terms are divided out after each of so many blocks, and stay short.
_BLOCKS = 16
_X = Dummy("x")


def power_modulo(exponent: int, modulus: PolyElement) -> PolyElement:
    """Return ``x**exponent`` modulo a polynomial, which 0 is no root of if negative."""
    ring = modulus.ring
    base = ring.gens[0]
    if exponent < 0:
        constant = modulus.coeff(1)
        base = -(modulus - constant).quo(base).quo_ground(constant)
    result = ring.one
    for bit in bin(abs(exponent))[2:]:
        result = result.square() % modulus
        if bit == "1":
            result = result * base % modulus
    return result


def constant_term(
    monic: Sequence[Any], initial: Sequence[Any], steps: int, domain: Domain
) -> Any:
    """Return ``y(steps)`` of ``sum(monic[i]*y(n + i)) == 0``, from its first terms."""
    if not domain.is_QQ:
        return _by_powers(monic, initial, steps, domain)
    # In integers: y(n)*size*scale**n solves a monic recurrence over them.
    order, scale = len(initial), lcm(*(int(c.denominator) for c in monic))
    size = lcm(*(int(value.denominator) for value in initial))
    whole = [ZZ((c * scale ** (order - i)).numerator) for i, c in enumerate(monic)]
    first = [ZZ((v * size * scale**i).numerator) for i, v in enumerate(initial)]
    return QQ(_by_powers(whole, first, steps, ZZ), ZZ(size) * ZZ(scale) ** steps)


def _by_powers(
    monic: Sequence[Any], initial: Sequence[Any], steps: int, domain: Domain
) -> Any:
    order, terms = len(initial), list(initial)
    lower = [(i, c) for i, c in enumerate(monic[:-1]) if c]
    for k in range(order):
        terms.append(-sum((c * terms[k + i] for i, c in lower), domain.zero))
    # The last squaring, the costliest, is folded into the sum.
    half = power_modulo(steps // 2, polynomial_ring(_X, domain).from_list(monic[::-1]))
    terms, total = terms[steps % 2 :], domain.zero
    for (i,), c in half.items():
        below = sum(
            (d * terms[i + j] for (j,), d in half.items() if j < i), domain.zero
        )
        total += c * (c * terms[2 * i] + 2 * below)
    return total


def advance(
    row: Sequence[PolyElement], initial: Sequence[Any], first: int, steps: int
) -> Any:
    """
    Return the last term after using the equation at ``first, first + 1, ...``.

    The row ``(a_0, ..., a_r, g)`` stands for ``sum(a_i*y(n + i)) == g``.
    """
    if (
        row[0].ring.domain.is_QQ
        and steps > _STEPS_PER_LEAF
        and len(initial) <= _MAX_SPLITTING_ORDER
    ):
        vector = [*initial, QQ.one] if row[-1] else list(initial)
        common = lcm(*(int(v.denominator) for v in vector))
        column = [[ZZ((v * common).numerator)] for v in vector]
        splitting = _Splitting(_integer_row(row), steps)
        matrix, divisor = splitting.applied(first, first + steps, (column, ZZ(common)))
        quotient, remainder = divmod(matrix[len(initial) - 1][0], divisor)
        return QQ(quotient) + QQ(remainder, divisor)
    terms = stepped(rows_from(row, first), initial)
    return next(islice(terms, steps - 1, None)) if steps else initial[-1]


def rows_from(row: Sequence[PolyElement], first: int) -> Iterator[list[Element]]:
    """Yield the values of a row of polynomials at ``first, first + 1, ...``."""
    zero = row[0].ring.domain.zero
    for index in count(first):
        yield [value_at(poly, index) if poly else zero for poly in row]


def _integer_row(row: Sequence[PolyElement]) -> list[list[int]]:
    parts = [as_integers(poly) for poly in row]
    common = lcm(*(divisor for _, divisor in parts))
    return [[c * (common // divisor) for c in dense] for dense, divisor in parts]


def _leaf_function(
    row: list[list[int]], steps: int
) -> Callable[[int, int], Transition]:
    """Return the product of a few companion matrices, as a function of their range."""
    stepwise = partial(_stepwise, row)
    if flint is None or GROUND_TYPES != "flint" or steps < 16 * _STEPS_PER_LEAF:
        return stepwise
    # A whole leaf is one matrix of polynomials, which FLINT evaluates at once.
    n = flint.fmpz_poly([0, 1])
    matrix, divisor = stepwise(n, n + _STEPS_PER_LEAF, _STEPS_PER_LEAF)
    polys = [[flint.fmpz_poly(entry) for entry in line] for line in matrix]
    divisor = flint.fmpz_poly(divisor)

    def leaf(first: int, stop: int) -> Transition:
        if stop - first < _STEPS_PER_LEAF:
            return stepwise(first, stop)
        return [[poly(first) for poly in line] for line in polys], divisor(first)

    return leaf


def _stepwise(
    row: list[list[int]], first: Any, stop: Any, length: int = 0
) -> Transition:
    order, is_forced = len(row) - 2, bool(row[-1])
    size = order + is_forced
    matrix, divisor = [[int(i == j) for j in range(size)] for i in range(size)], ZZ.one
    for step in range(length or stop - first):
        values = []
        for dense in row:
            total = 0
            for coefficient in dense:
                total = total * (first + step) + coefficient
            values.append(total)
        *lower, lead, forcing = values
        weights = [*(-a for a in lower), forcing]
        new = [sum(w * v for w, v in zip(weights, column)) for column in zip(*matrix)]
        scaled = [[lead * v for v in line] for line in matrix[1:]]
        matrix = [*scaled[: order - 1], new, *scaled[order - 1 :]]
        divisor = divisor * lead
    return matrix, divisor


class _Splitting:
    """Products of companion matrices, over halves of halves of a range."""

    def __init__(self, row: list[list[int]], steps: int):
        self._leaf = _leaf_function(row, steps)
        self._max_cancelled = steps // (2 * _BLOCKS)
        self._common_by_length: dict[int, Any] = {}

    def applied(self, first: int, stop: int, column: Transition) -> Transition:
        """Go by blocks, so that a column of whole terms stays as short as they are."""
        length = max(1, (stop - first) // (_BLOCKS * _STEPS_PER_LEAF)) * _STEPS_PER_LEAF
        is_whole = True
        for low in range(first, stop, length):
            column = _composed(self._product(low, min(low + length, stop)), column)
            parts = [divmod(entry, column[1]) for (entry,) in column[0] if is_whole]
            if is_whole := is_whole and not any(remainder for _, remainder in parts):
                column = [[quotient] for quotient, _ in parts], ZZ.one
        return column

    def _product(self, first: int, stop: int) -> Transition:
        leaves = -((first - stop) // _STEPS_PER_LEAF)
        if leaves == 1:
            return self._leaf(first, stop)
        middle = first + leaves // 2 * _STEPS_PER_LEAF
        result = _composed(self._product(middle, stop), self._product(first, middle))
        if stop - first <= self._max_cancelled:
            return self._cancelled(result, stop - first)
        return result

    def _cancelled(self, transition: Transition, length: int) -> Transition:
        # Ranges of one length share most of what cancels, such as a factorial of the
        # length, and dividing by it again costs far less than a gcd.
        matrix, divisor = transition
        entries = [divisor, *(entry for line in matrix for entry in line)]
        common = self._common_by_length.get(length, divisor)
        quotients: list[Any] = []
        while common != 1 and len(quotients) < len(entries):
            quotient, remainder = divmod(entries[len(quotients)], common)
            if remainder:
                common, quotients = ZZ.gcd(common, remainder), []
            else:
                quotients.append(quotient)
        self._common_by_length[length] = common
        if not quotients:
            return transition
        rest = iter(quotients[1:])
        return [[next(rest) for _ in line] for line in matrix], quotients[0]


def _composed(left: Transition, right: Transition) -> Transition:
    columns = list(zip(*right[0]))
    matrix = [[sum(map(mul, line, column)) for column in columns] for line in left[0]]
    return matrix, left[1] * right[1]
