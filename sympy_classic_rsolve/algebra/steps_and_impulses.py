"""Cut a sequence with steps and impulses into stretches without any."""

from __future__ import annotations

from sympy import (
    Abs,
    Basic,
    Expr,
    Heaviside,
    KroneckerDelta,
    Max,
    Min,
    Piecewise,
    S,
    Symbol,
    ceiling,
    floor,
    sign,
)
from sympy.core.relational import Relational

from .names import nodes_of
from .terms import linear_parts

_SWITCHES = (KroneckerDelta, Heaviside, Piecewise, Max, Min, Abs, sign)


def stretches(expr: Expr, n: Symbol) -> tuple[Expr, list[tuple[Expr, Expr]]] | None:
    """
    Return the formula far to the left, and each index where a new one begins.

    Give ``None`` if there is no switch, or their order is unknown.
    """
    if not any(isinstance(node, _SWITCHES) for node in nodes_of(expr)):
        return None
    tests = {t for atom in expr.atoms(*_SWITCHES) for t in _tested(atom)}
    points = set()
    for test in tests:
        parts = linear_parts(test, n)
        if parts and parts[0] != 0:
            root = -parts[1] / parts[0]
            if not parts[0].is_Rational or not (root.is_number or abs(parts[0]) == 1):
                return None
            if root.is_number:
                points |= {ceiling(root), floor(root) + 1}
            elif root.is_integer or expr.has(KroneckerDelta):
                points |= {root, root + 1}
    some = min(points, key=str, default=None)
    if some is None or not all((point - some).is_Integer for point in points):
        return None
    ordered = sorted(points, key=lambda point: point - some)
    formula = first = _resolved(expr, n, ordered[0] - 1)
    changes = []
    for point in ordered:
        following = _resolved(expr, n, point)
        if following != formula:
            changes.append((point, following))
        formula = following
    return first, changes


def _tested(atom: Basic) -> list[Expr]:
    """Return the expressions whose signs decide the switch."""
    if isinstance(atom, Piecewise):
        return [r.lhs - r.rhs for _, c in atom.args for r in c.atoms(Relational)]
    if isinstance(atom, (KroneckerDelta, Max, Min)):
        return [atom.args[0] - atom.args[1]] if len(atom.args) == 2 else []
    return [atom.args[0]]


def _resolved(expr: Expr, n: Symbol, index: Expr) -> Expr:
    """Set every switch that ``index`` decides."""

    def sign_at(test: Expr) -> Expr | None:
        parts = linear_parts(test, n)
        if not parts or parts[0] == 0:
            return None
        value = (parts[0] * index + parts[1]).expand()
        return sign(value) if value.is_number else None

    def resolve(atom: Basic) -> Basic:
        if isinstance(atom, Relational):
            side = sign_at(atom.lhs - atom.rhs)
            return atom if side is None else atom.func(side, 0)
        tested = _tested(atom)
        side = sign_at(tested[0]) if tested else None
        if side is None:
            return atom
        if isinstance(atom, (Max, Min)):
            return atom.args[0 if bool(side > 0) == isinstance(atom, Max) else 1]
        if isinstance(atom, Abs):
            return atom.args[0] * (side or S.One)
        if isinstance(atom, KroneckerDelta):
            return KroneckerDelta(side, 0)
        return atom.func(side, *atom.args[1:])

    kinds = (Relational, *(kind for kind in _SWITCHES if kind is not Piecewise))
    return expr.replace(lambda node: isinstance(node, kinds), resolve)
