"""One linear equation: the characteristic equation, or the summing factor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy import (
    Abs,
    Add,
    Dummy,
    Eq,
    Expr,
    Function,
    I,
    Mul,
    Poly,
    Product,
    S,
    Sum,
    arg,
    expand_mul,
    roots,
)

from ...algebra.names import fresh_constants
from ...algebra.terms import shifted
from ...problems.linear import linear_form, nonzero_terms, read_linear
from ...problems.problem import Problem, derived, is_single_sequence, taken_names
from .lines import (
    MAX_ORDER,
    ROOT,
    Lesson,
    Line,
    equal,
    first_indices,
    fitted,
    line,
    solved,
    tidy,
)
from .trial_forms import undetermined_coefficients

_HOMOGENEOUS, _FACTOR = Function("h'"), Function("P'")


class Equation(NamedTuple):
    """``sum(c*y(n + shift) for shift, c in coefficients.items()) == rhs``, as typed."""

    unknown: Expr
    coefficients: dict[int, Expr]
    rhs: Expr

    @property
    def order(self) -> int:
        return max(self.coefficients) - min(self.coefficients)

    def applied_to(self, sequence: Expr) -> Expr:
        n = self.unknown.args[0]
        return Add(*(c * sequence.subs(n, n + s) for s, c in self.coefficients.items()))


def linear_lesson(problem: Problem) -> Lesson | None:
    equation, linear = read_equation(problem), read_linear(problem)
    if equation is None or linear is None or not 0 < equation.order <= MAX_ORDER:
        return None
    n, first = equation.unknown.args[0], linear.first + linear.indexing.origin
    if not any(c.has(n) for c in equation.coefficients.values()):
        if found := _by_characteristic_equation(problem, equation):
            return Lesson(*found, first_indices(problem, first))
    if equation.order == 1 and not linear.recurrence.singular(linear.first):
        found = _by_summing_factor(problem, equation, first)
        return Lesson(*found, first_indices(problem, first))
    return None


def read_equation(problem: Problem) -> Equation | None:
    if not is_single_sequence(problem):
        return None
    (unknown,) = problem.unknowns
    if not (form := linear_form(problem.equations[0], [unknown.func])):
        return None
    terms = {t.args[0] - unknown.args[0]: c for t, c in nonzero_terms(form).items()}
    if not terms or not all(shift.is_Integer for shift in terms):
        return None
    sign = -1 if terms[max(terms)].could_extract_minus_sign() else 1
    coefficients = {int(shift): sign * c for shift, c in terms.items()}
    return Equation(unknown, coefficients, -sign * form.get(S.One, S.Zero))


def _by_characteristic_equation(
    problem: Problem, equation: Equation
) -> tuple[list[Line], list[Expr]] | None:
    unknown, low = equation.unknown, min(equation.coefficients)
    n, left = unknown.args[0], equation.applied_to(unknown)
    polynomial = Add(*(c * ROOT ** (s - low) for s, c in equation.coefficients.items()))
    forced: list[Line] = []
    particular: Expr = S.Zero
    if equation.rhs != 0:
        tried = undetermined_coefficients(equation.coefficients, equation.rhs, n)
        if tried is None and equation.order == 1:
            return None
        forced, particular = tried or _by_variation(problem, equation)
    (homogeneous,) = solved(derived(problem, [left], [unknown]))
    general = homogeneous + particular
    lines = [
        line(
            f"The equation is linear, of order {equation.order}, with constant "
            "coefficients.",
            equal(left, equation.rhs),
        ),
        line(
            f"Try a power of {ROOT}"
            + " in the homogeneous equation" * bool(forced)
            + ". That gives the characteristic equation.",
            *characteristic_forms(polynomial),
        ),
        *root_lines(polynomial, "root", problem.options["real"]),
    ]
    if forced:
        lines += [
            line("The homogeneous solution is", equal(_HOMOGENEOUS(n), homogeneous)),
            *forced,
        ]
    lines.append(line("The general solution is", equal(unknown, general)))
    constants = fresh_constants(equation.order, taken_names(problem))
    fitting, formulas = fitted({unknown: general}, problem.init, constants)
    return lines + fitting, formulas


def characteristic_forms(polynomial: Expr) -> list[Eq]:
    """Return the equation, and the same in factors if it has several."""
    splits = sum(count for _, count in Poly(polynomial, ROOT).factor_list()[1]) > 1
    return [equal(p, 0) for p in [polynomial, polynomial.factor(ROOT)][: 1 + splits]]


def root_lines(polynomial: Expr, noun: str, polar: bool) -> Iterator[Line]:
    """List the roots by their multiplicities, where square roots write them all."""
    poly = Poly(polynomial, ROOT)
    found = roots(poly, cubics=False, quartics=False)
    if sum(found.values()) < poly.degree():
        yield line(f"The {noun}s have no short form, so the answer sums over them.")
        return
    for count in sorted(set(found.values())):
        own = sorted((tidy(r) for r in found if found[r] == count), key=Expr.sort_key)
        subject = f"The {noun} is" if len(own) == 1 else f"The {noun}s are"
        if max(found.values()) > 1:
            verb = f"This {noun} has" if len(own) == 1 else f"These {noun}s have"
            subject = f"{verb} multiplicity {count}."
        yield line(subject, *(equal(ROOT, root) for root in own))
    for root in sorted(found, key=Expr.sort_key):
        if polar and root.is_number and root.coeff(I).is_positive:
            yield line(
                "A conjugate pair gives a cosine and a sine. Its modulus and angle are",
                equal(Abs(root, evaluate=False), Abs(root)),
                equal(arg(root, evaluate=False), arg(root)),
            )


def _by_variation(problem: Problem, equation: Equation) -> tuple[list[Line], Expr]:
    unknown, start = equation.unknown, problem.options["start"]
    given = [term.args[0] for term in problem.init if term.args[0].is_Integer]
    if given:
        start = min(given) - min(equation.coefficients)
    (general,) = solved(
        derived(problem, list(problem.equations), [unknown], start=start)
    )
    constants = fresh_constants(equation.order, taken_names(problem))
    particular = general.xreplace(dict.fromkeys(constants, S.Zero))
    text = (
        "The right side has no trial form. Summing it against the homogeneous "
        "solutions gives a particular solution."
    )
    return [line(text, equal(Function("p'")(unknown.args[0]), particular))], particular


def _by_summing_factor(
    problem: Problem, equation: Equation, first: Expr
) -> tuple[list[Line], list[Expr]]:
    unknown, low = equation.unknown, min(equation.coefficients)
    y, n, k = unknown.func, unknown.args[0], Dummy("k", integer=True)
    lower, lead = (shifted(equation.coefficients[low + i], n, -low) for i in (0, 1))
    ratio = (-lower / lead).factor()
    source = _shorter(shifted(equation.rhs, n, -low) / lead)
    (constant,) = fresh_constants(1, taken_names(problem))
    value = problem.init.get(y(first), constant)
    if value.has(y):
        value = constant

    def solution(rhs: Expr, at_first: Expr) -> Expr:
        rule = y(n + 1) - ratio * unknown - rhs
        return solved(derived(problem, [rule], [unknown], {y(first): at_first}))[0]

    product, general = solution(S.Zero, S.One), solution(source, value)
    ratios = Product(ratio.xreplace({n: k}), (k, first, n - 1))
    lines = [
        line(
            "The equation is linear, of order 1.",
            equal(y(n + 1), Add(Mul(ratio, unknown), source)),
        )
    ]
    if value == constant:
        lines.append(line("Give its first term a name.", equal(y(first), constant)))
    if source == 0:
        lines += [
            line(
                "Apply it again and again, down to the first term.",
                equal(unknown, y(first) * ratios),
            ),
            *_closing("product", ratios, product),
        ]
    else:
        summand = (source / shifted(product, n, 1)).xreplace({n: k})
        total = Sum(_shorter(summand.powsimp()), (k, first, n - 1))
        factor = S.One if ratio == 1 else _FACTOR(n)
        if ratio != 1:
            lines += [
                line(
                    "Form the product of the coefficients. 1 over it is the summing "
                    "factor.",
                    equal(factor, ratios),
                    *([] if product.has(Product) else [equal(factor, product)]),
                ),
                line(
                    "Multiply by it. The left side becomes a difference.",
                    equal(
                        y(n + 1) / _FACTOR(n + 1) - unknown / factor,
                        total.function.xreplace({k: n}),
                    ),
                ),
            ]
        closed = expand_mul((general / product - value), deep=False).powsimp()
        lines += [
            line(
                f"Add these equations up, from {n} = {first} on. The terms telescope.",
                equal(unknown / factor, value + total),
            ),
            *_closing("sum", total, closed),
        ]
    others = {t: v for t, v in problem.init.items() if value == constant}
    if others:
        lines.append(line("The general solution is", equal(unknown, general)))
    fitting, formulas = fitted({unknown: general}, others, [constant])
    return lines + fitting, formulas


def _shorter(expr: Expr) -> Expr:
    return min(expr, expr.factor(), key=Expr.count_ops)


def _closing(noun: str, written: Expr, closed: Expr) -> Sequence[Line]:
    if closed.has(Sum, Product):
        return []
    return [line(f"The {noun} has a closed form.", equal(written, closed))]
