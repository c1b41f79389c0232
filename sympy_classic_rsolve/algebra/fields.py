"""
The exact field that a few constant expressions generate.

>>> from sympy import Symbol
>>> a = Symbol("a")
>>> field = ExactField([a + 1])
>>> field.to_expr(field.element(a**2 - 1) / field.element(a + 1))
a - 1

Constants other than algebraic numbers of low degree count as independent.
A relation between them can only turn a divisor into zero, which the check of
the answer detects.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from math import lcm, prod
from typing import Any

from sympy import (
    QQ,
    Add,
    Dummy,
    Expr,
    Mul,
    Piecewise,
    Rational,
    S,
    Symbol,
    cos,
    exp,
    pi,
    sin,
)
from sympy.core.sorting import default_sort_key
from sympy.polys.domains import AlgebraicField, Domain
from sympy.polys.numberfields import primitive_element
from sympy.polys.polyclasses import ANP
from sympy.polys.rings import PolyElement, PolyRing

from .building import add, is_polynomial, mul, raised
from .rational_functions import RationalFunction, polynomial_ring

Element = Any

# A primitive element of higher degree takes seconds to find.
_MAX_ALGEBRAIC_DEGREE = 16
# A gcd in more variables costs more than a shorter constant is worth.
_MAX_GENERATORS, _MAX_GENERATORS_WITH_NUMBERS = 6, 2
# Longer polynomials in the parameters are slow to factor, and seldom split.
_MAX_FACTORED_TERMS = 30


class NotInField(Exception):
    """The expression needs a generator that the field lacks."""


class ExactField:
    """The constants of ``exprs``, in which ``variable`` is not a constant."""

    def __init__(self, exprs: Iterable[Expr], variable: Symbol | None = None):
        leaves = {leaf for expr in exprs for leaf in _leaves(expr)} - {variable}
        self.domain: Domain = QQ
        self._numbers: dict[Expr, Element] = {}
        self._roots: dict[tuple[Expr, Expr], tuple[Element, int]] = {}
        if leaves:
            self._adjoin(
                sorted(leaves, key=default_sort_key) if len(leaves) > 1 else [*leaves]
            )
        self._over_rationals = self.domain.is_FractionField and not self._numbers

    def _adjoin(self, leaves: list[Expr]) -> None:
        numbers = tuple(leaf for leaf in leaves if _algebraic_degree(leaf))
        if prod(map(_algebraic_degree, numbers)) > _MAX_ALGEBRAIC_DEGREE:
            numbers = ()
        if numbers:
            self.domain, images = _number_field(numbers)
            self._numbers = dict(zip(numbers, images))
        # x and sqrt(x), or exp(2) and E, become powers of one generator.
        depths: dict[tuple[Expr, Expr], int] = {}
        for leaf in leaves:
            if leaf not in numbers:
                base, tail, power = _as_power(leaf)
                depths[base, tail] = lcm(depths.get((base, tail), 1), power.q)
        if depths:
            generators = [raised(base, tail / q) for (base, tail), q in depths.items()]
            self.domain = self.domain.frac_field(*generators)
            lift = self.domain.field.ground_new
            self._numbers = {k: lift(v) for k, v in self._numbers.items()}
            self._roots = dict(zip(depths, zip(self.domain.gens, depths.values())))

    def _leaf(self, expr: Expr) -> Element:
        if expr.is_Rational:
            value = QQ.dtype(expr.p) if expr.q == 1 else QQ.dtype(expr.p, expr.q)
            if self._over_rationals:
                field = self.domain.field
                return field.raw_new(
                    *(field.ring.ground_new(k) for k in (expr.p, expr.q))
                )
            return value if self.domain is QQ else self.domain.convert_from(value, QQ)
        if expr in self._numbers:
            return self._numbers[expr]
        base, tail, power = _as_power(expr)
        if (base, tail) in self._roots:
            generator, depth = self._roots[base, tail]
            if depth % power.q == 0:
                return generator ** int(power * depth)
        raise NotInField(expr)

    def element(self, expr: Expr) -> Element:
        """Convert a constant, or raise ``NotInField``."""
        if expr.is_Atom:
            return self._leaf(expr)
        if self._over_rationals and is_polynomial(expr):
            # Each operation on fractions would take a gcd.
            return self.domain.field.new(_rebuild(expr, self._polynomial_leaf))
        return _rebuild(expr, self._leaf)

    def _polynomial_leaf(self, expr: Expr) -> PolyElement:
        fraction = self._leaf(expr)
        return fraction.numer.quo_ground(fraction.denom.LC)

    def rational_function(self, expr: Expr, variable: Symbol) -> RationalFunction:
        """Convert a rational function of ``variable``, or raise ``NotInField``."""
        ring = self.ring(variable)
        if self.domain is QQ and (dense := _monomials(expr, variable)):
            return RationalFunction(ring.dtype(dense))

        def leaf(atom: Expr) -> RationalFunction:
            if atom == variable:
                return RationalFunction(ring.gens[0])
            return RationalFunction(ring.ground_new(self._leaf(atom)))

        result: RationalFunction = _rebuild(expr, leaf)
        return result

    def ring(self, variable: Symbol) -> PolyRing:
        return polynomial_ring(variable, self.domain)

    def to_expr(self, element: Element) -> Expr:
        return element_to_expr(element, self.domain)

    def linear_form(self, expr: Expr) -> dict[Expr, Element]:
        """Write a constant as a combination of what lies outside the field."""
        if expr.is_Rational:
            return {S.One: self._leaf(expr)} if expr.p else {}
        form: dict[Expr, Element] = {}
        for term in Add.make_args(expr):
            inside, outside = self.domain.one, []
            for factor in Mul.make_args(term):
                try:
                    inside *= self.element(factor)
                except NotInField:
                    outside.append(factor)
            atom = Mul(*outside)
            parts = self.linear_form(atom) if atom.is_Add else {atom: self.domain.one}
            for key, value in parts.items():
                form[key] = form.get(key, self.domain.zero) + inside * value
        return {atom: value for atom, value in form.items() if value}


def _monomials(expr: Expr, variable: Symbol) -> dict[tuple[int], Element] | None:
    """Return the terms of a polynomial over the rationals, if it is multiplied out."""
    terms = {}
    for term in Add.make_args(expr):
        number, rest = term.as_coeff_Mul()
        base, exponent = (variable, S.Zero) if rest is S.One else rest.as_base_exp()
        if base != variable or not exponent.is_Integer or exponent.p < 0:
            return None
        if not number.is_Rational or not number.p:
            return None
        terms[exponent.p,] = QQ.dtype(number.p, number.q)
    return terms


def rational_functions(
    exprs: Iterable[Expr], variable: Symbol
) -> list[RationalFunction]:
    """Convert rational functions of ``variable`` over their common field."""
    exprs = list(exprs)
    field = ExactField(exprs, variable)
    return [field.rational_function(expr, variable) for expr in exprs]


def is_rational_in(expr: Expr, variable: Symbol) -> bool:
    """Tell whether ``expr`` is written as a rational function of ``variable``."""
    if not expr.args:
        return True
    if expr.is_Add or expr.is_Mul:
        return all(is_rational_in(arg, variable) for arg in expr.args)
    if expr.is_Pow and expr.exp.is_Integer:
        return is_rational_in(expr.base, variable)
    return variable not in expr.free_symbols


def element_to_expr(element: Element, domain: Domain) -> Expr:
    """Convert a field element back, with parameters in factored form."""
    if domain.is_QQ:
        # Integer() and Rational() would take the gcd of huge numbers again.
        return Rational.from_coprime_ints(
            int(element.numerator), int(element.denominator)
        )
    if not domain.is_FractionField:
        return domain.to_sympy(element)
    content, factors = _factors(element.numer)
    divisor, divisors = _factors(element.denom)
    content = content if divisor is S.One else content / divisor
    if content.p < 0 if content.is_Rational else content.is_negative:
        # Write 1 - a, not -(a - 1).
        for i, part in enumerate(factors):
            if part.is_Add and any(
                term.could_extract_minus_sign() for term in part.args
            ):
                factors[i], content = -part, -content
                break
    return mul(content, *factors, *(raised(d, -1) for d in divisors))


def _factors(poly: PolyElement) -> tuple[Expr, list[Expr]]:
    ground = poly.ring.domain
    if poly.is_ground:
        return ground.to_sympy(poly.LC), []
    if len(poly) == 1 or len(poly) > _MAX_FACTORED_TERMS or not ground.is_QQ:
        return S.One, [_as_expr(poly)]
    if sum(map(bool, poly.degrees())) > _MAX_GENERATORS:
        return S.One, [_as_expr(poly)]
    if poly.is_linear:
        content, poly = poly.primitive()
        if poly.LC < 0:
            content, poly = -content, -poly
        return ground.to_sympy(content), [_as_expr(poly)]
    content, factors = poly.factor_list()
    return ground.to_sympy(content), [raised(_as_expr(f), m) for f, m in factors]


def _as_expr(poly: PolyElement) -> Expr:
    symbols, ground = poly.ring.symbols, poly.ring.domain
    return add(
        *(
            mul(
                element_to_expr(c, ground),
                *(raised(s, k) for s, k in zip(symbols, powers) if k),
            )
            for powers, c in poly.items()
        )
    )


def _operands(expr: Expr) -> tuple[str, tuple[Expr, ...]]:
    if expr.is_Add:
        return "+", expr.args
    if expr.is_Mul:
        return "*", expr.args
    if expr.is_Pow or isinstance(expr, exp):
        base, exponent = (expr.base, expr.exp)
        if exponent.is_Integer and expr.is_Pow:
            return "^", (base,)
        if exponent.is_Add:
            return "*", tuple(base**part for part in exponent.args)
    return "", ()


def _leaves(expr: Expr) -> Iterator[Expr]:
    if expr.is_Rational:
        return
    operation, operands = _operands(expr)
    if not operation:
        yield expr
    for operand in operands:
        yield from _leaves(operand)


def _rebuild(expr: Expr, leaf: Callable[[Expr], Element]) -> Element:
    operation, operands = _operands(expr)
    if not operation:
        return leaf(expr)
    result = _rebuild(operands[0], leaf)
    if operation == "^":
        power = int(expr.exp)
        return _power(result if power > 0 else leaf(S.One) / result, abs(power))
    for operand in operands[1:]:
        value = _rebuild(operand, leaf)
        result = result + value if operation == "+" else result * value
    return result


def _power(base: Element, exponent: int) -> Element:
    # SymPy reduces a power of an algebraic number only once, at the end.
    if exponent < 8 or not isinstance(base, ANP):
        return base**exponent
    half = _power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _as_power(leaf: Expr) -> tuple[Expr, Expr, Expr]:
    base, exponent = leaf.as_base_exp()
    power, tail = exponent.as_coeff_Mul(rational=True)
    return base, tail, power


def _algebraic_degree(leaf: Expr) -> int:
    """Bound the degree of an algebraic number; 0 for anything else."""
    if leaf is S.ImaginaryUnit or leaf is S.GoldenRatio:
        return 2
    if leaf.is_Pow and leaf.exp.is_Rational:
        return int(leaf.exp.q) * prod(map(_algebraic_degree, _leaves(leaf.base)))
    if isinstance(leaf, (cos, sin, exp)):
        turn = leaf.args[0] / (pi * S.ImaginaryUnit if isinstance(leaf, exp) else pi)
        if turn.is_Rational:
            return int(turn.q)
    return 0


class _NumberField(AlgebraicField):
    """Numbers over which equal fractions in the parameters are written alike."""

    # SymPy finds its conversions by this name.
    alias = "AlgebraicField"

    def canonical_unit(self, a: Element) -> Element:
        # SymPy's own only mends the sign of a denominator, whose numbers then swell.
        return self.one / a


@lru_cache(maxsize=64)
def _number_field(numbers: tuple[Expr, ...]) -> tuple[Domain, list[Element]]:
    minimal, weights, images = primitive_element(
        numbers, Dummy("x"), ex=True, polys=True
    )
    generator = Add(*(w * number for w, number in zip(weights, numbers)))
    domain = _NumberField(QQ, (minimal, generator))
    return domain, [domain.new(list(image)) for image in images]


def is_cheap(domain: Domain) -> bool:
    """Tell whether the gcds that keep its elements in lowest terms are quick."""
    if not domain.is_FractionField:
        return True
    most = _MAX_GENERATORS if domain.domain.is_QQ else _MAX_GENERATORS_WITH_NUMBERS
    return len(domain.symbols) <= most


def compact(expr: Expr) -> Expr:
    """Return a constant in lowest terms, unless its field would be costly."""
    if expr.is_Atom or expr.has(Piecewise):
        return expr
    field = ExactField([expr])
    return field.to_expr(field.element(expr)) if is_cheap(field.domain) else expr
