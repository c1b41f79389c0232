"""The method of undetermined coefficients."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Function, I, Poly, S, Symbol, cos, expand, sin

from ...algebra.linear_systems import solve_linear
from ...algebra.terms import linear_parts, power, split_terms
from ...algebra.zero import is_zero
from .lines import ROOT, Line, equal, line, tidy

# C is for the constants; E, I and O are SymPy's.
_LETTERS = "ABDFGHJKLMQR"
_PARTICULAR = Function("p'")
# Within one family, these stand for its cosine and its sine.
_COS, _SIN = Dummy("cos"), Dummy("sin")


class _Family(NamedTuple):
    """The sequences ``polynomial * base**n * cos(angle*n)``, and those with sin."""

    base: Expr
    angle: Expr

    def waves(self, shift: int) -> list[Expr]:
        """Return its cosine and sine at ``n + shift``, by the addition theorems."""
        c, s = cos(self.angle * shift), sin(self.angle * shift)
        return [c * _COS - s * _SIN, s * _COS + c * _SIN][: 1 + (self.angle != 0)]

    def written(self, expr: Expr, n: Symbol) -> Expr:
        waves = {_COS: cos(self.angle * n), _SIN: sin(self.angle * n)}
        return power(self.base, n) * expr.xreplace(waves)


def _families(rhs: Expr, n: Symbol) -> dict[_Family, Expr] | None:
    """Write the right side as a polynomial in n, cos and sin for each family."""
    found: dict[_Family, Expr] = {}
    for term in split_terms(rhs, n):
        if term.kernel != 1 or not term.rational.is_polynomial(n):
            return None
        angle, wave = S.Zero, _COS
        if isinstance(term.rest, (cos, sin)):
            if not (parts := linear_parts(term.rest.args[0], n)):
                return None
            angle, c, s = parts[0], cos(parts[1]), sin(parts[1])
            is_cosine = isinstance(term.rest, cos)
            wave = c * _COS - s * _SIN if is_cosine else s * _COS + c * _SIN
            if sin(angle) == 0:
                return None
        elif term.rest != 1:
            return None
        family = _Family(term.base, angle)
        found[family] = found.get(family, S.Zero) + term.constant * term.rational * wave
    return found


def _multiplicity(polynomial: Expr, family: _Family) -> int:
    root, count = family.base * (cos(family.angle) + I * sin(family.angle)), 0
    while is_zero(expand(polynomial.diff(ROOT, count).xreplace({ROOT: root}))):
        count += 1
    return count


def undetermined_coefficients(
    coefficients: Mapping[int, Expr], rhs: Expr, n: Symbol
) -> tuple[list[Line], Expr] | None:
    """Return the lines and the particular solution, if the right side has a form."""
    if not (families := _families(rhs, n)):
        return None
    low = min(coefficients)
    polynomial = Add(*(c * ROOT ** (s - low) for s, c in coefficients.items()))
    letters = [Symbol(f"{letter}'") for letter in _LETTERS]
    unknowns: list[Symbol] = []
    forms, equations, resonances = [], [], set()
    for family, source in families.items():
        extra, degree = _multiplicity(polynomial, family), Poly(source, n).degree()
        resonances.add(extra)
        if len(unknowns) + (degree + 1) * len(family.waves(0)) > len(letters):
            return None
        weights = []
        for _ in family.waves(0):
            own = letters[len(unknowns) :][: degree + 1]
            unknowns += own
            weights.append(
                Add(*(a * n ** (extra + j) for j, a in enumerate(own[::-1])))
            )
        forms.append(
            family.written(Add(*map(Expr.__mul__, weights, family.waves(0))), n)
        )
        left = Add(
            *(
                c * family.base**s * weight.subs(n, n + s) * wave
                for s, c in coefficients.items()
                for weight, wave in zip(weights, family.waves(s))
            )
        )
        sides = [Poly(expand(side), n, _COS, _SIN) for side in (left, source)]
        for monomial in sorted({*sides[0].monoms(), *sides[1].monoms()}, reverse=True):
            lhs, value = (side.coeff_monomial(monomial) for side in sides)
            if not is_zero(lhs):
                equations.append(equal(lhs, value))
    values = solve_linear([e.lhs - e.rhs for e in equations], unknowns, [])
    if values is None or len(values) < len(unknowns):
        return None
    values = {a: tidy(values[a]) for a in unknowns}
    trial = Add(*forms)
    text = "For a particular solution, try the form of the right side."
    if resonances != {0}:
        text += (
            f" A part of it that solves the homogeneous equation takes a factor {n} "
            "for each time that its base is a root."
        )
    found = [equal(a, value) for a, value in values.items()]
    particular = trial.xreplace(values)
    inserted = Add(*(c * trial.subs(n, n + s) for s, c in coefficients.items()))
    comparison = [line("Put it into the equation.", *equations)]
    if inserted.has(n):
        comparison = [
            line("Put it into the equation.", equal(inserted, rhs)),
            line("Expand, and compare the coefficients.", *equations),
        ]
    lines = [
        line(text, equal(_PARTICULAR(n), trial)),
        *comparison,
        line(
            "This gives",
            *(found if found != equations else ()),
            equal(_PARTICULAR(n), particular),
        ),
    ]
    return lines, particular
