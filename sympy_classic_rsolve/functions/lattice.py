"""Hargreave's series in several indices, as a SymPy object."""

from __future__ import annotations

from functools import lru_cache

from sympy import Add, Basic, Dummy, Expr, Lambda, S, Tuple, expand
from sympy.printing.latex import LatexPrinter
from sympy.printing.pretty.pretty import PrettyPrinter
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from .hargreave import HargreaveCoefficient

Place = tuple[Expr, ...]


class LatticeCoefficient(HargreaveCoefficient):
    """
    The sum, over all ways down from a point, of what is met on the way.

    Explanation
    ===========

    It is what ``HargreaveCoefficient`` gives for a tuple of indices. A way
    multiplies its weights, and ends in a source. It evaluates when the point and
    the boundaries are integers.

    Parameters
    ==========

    point : tuple
        The indices.
    boundaries : Lambda
        Maps a point to cases ``(condition, source, *steps)``. The first that holds
        there takes the place of the law.
    law : Lambda
        Maps a point to ``(source, *steps)``. A step is ``(weight, *earlier_point)``.

    Examples
    ========

    >>> from sympy import Eq, Lambda, symbols
    >>> from sympy_classic_rsolve.functions.lattice import LatticeCoefficient
    >>> i, j, n, m = symbols("i j n m", integer=True)
    >>> edges = Lambda((i, j), ((Eq(i, 0), 1), (Eq(j, 0), 1)))
    >>> law = Lambda((i, j), (0, (1, i - 1, j), (1, i, j - 1)))
    >>> LatticeCoefficient((n, m), edges, law).subs({n: 3, m: 2})
    10
    """

    def __new__(  # type: ignore[misc]
        cls, point: Tuple | Place, boundaries: Lambda, law: Lambda
    ) -> Expr:
        point = Tuple(*point)
        if not all(isinstance(arg, Lambda) for arg in (boundaries, law)):
            raise ValueError("the boundaries and the law must each be a Lambda")
        tests = Tuple(*(case[0] for case in boundaries.expr))
        if all(a.is_Integer for a in point):
            if tests.free_symbols <= set(boundaries.variables):
                return _value(point.args, boundaries, law)
        return Expr.__new__(cls, point, boundaries, law)

    def _eval_subs(self, old: Basic, new: Basic) -> Expr:
        def within(rule: Lambda) -> Lambda:
            if not old.free_symbols <= rule.free_symbols:
                return rule
            bound = sorted(new.free_symbols & set(rule.variables), key=str)
            rule = rule.xreplace({v: Dummy(v.name, integer=True) for v in bound})
            return Lambda(rule.variables, rule.expr._subs(old, new))

        point, boundaries, law = self.args
        return self.func(point._subs(old, new), within(boundaries), within(law))

    def _eval_expand_func(self, **hints: object) -> Expr:
        return self

    def doit(self, **hints: object) -> Expr:
        return self

    def _sympystr(self, printer: Printer) -> str:
        return f"HargreaveCoefficient({', '.join(map(printer._print, self.args))})"

    _sympyrepr = _sympystr

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        point, boundaries, law = map(printer._print, self.args)
        text = rf"M_{{{point}}}\left({boundaries} \,\middle|\, {law}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _pretty(self, printer: PrettyPrinter) -> prettyForm:
        return prettyForm(*printer._print_seq(self.args, "(", ")").left("M"))


@lru_cache(maxsize=8)
def _table(boundaries: Lambda, law: Lambda) -> dict[Place, Expr]:
    """Keep the values that are known, as neighbouring points share most of them."""
    return {}


def _value(point: Place, boundaries: Lambda, law: Lambda) -> Expr:
    known, pending = _table(boundaries, law), [point]
    opened: dict[Place, tuple[Expr, list[tuple[Expr, Place]]]] = {}
    while pending:
        if (place := pending[-1]) in known:
            pending.pop()
        elif place in opened:
            source, steps = opened.pop(place)
            total = Add(source, *(weight * known[earlier] for weight, earlier in steps))
            known[place] = (
                total if total.is_Rational else expand(total, power_exp=False)
            )
        else:
            opened[place] = _, steps = _ways_down(place, boundaries, law)
            if any(earlier in opened for _, earlier in steps):
                raise ValueError(f"the term at {place} depends on itself")
            pending += [earlier for _, earlier in steps if earlier not in known]
    return known[point]


def _ways_down(
    place: Place, boundaries: Lambda, law: Lambda
) -> tuple[Expr, list[tuple[Expr, Place]]]:
    at = dict(zip(boundaries.variables, place))
    case = next((c[1:] for c in boundaries.expr if c[0].xreplace(at) is S.true), None)
    if case is None:
        case, at = law.expr, dict(zip(law.variables, place))
    source, *steps = (part.xreplace(at) for part in case)
    return source.doit(), [(s[0].doit(), s.args[1:]) for s in steps if s[0] != 0]
