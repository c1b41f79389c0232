"""Systems whose coefficients are all arbitrary functions (Laplace, Art. XIV)."""

from __future__ import annotations

from sympy import Add, Expr, Function, Symbol
from sympy.core.function import AppliedUndef

from ...problems.system import LinearSystem
from .reduction import ExplicitSystem


def with_named_entries(
    system: LinearSystem, explicit: ExplicitSystem
) -> tuple[list[Expr], dict[type[Expr], Expr]] | None:
    """
    Return the explicit equations with a name for each entry, and what the names mean.

    Elimination would swell the entries, and nothing cancels if there are more
    arbitrary functions than entries.
    """
    n, scalars = system.n, explicit.scalars
    typed = [c for row in system.rows for c in row.terms.values()]
    arbitrary = {t.func for c in typed for t in c.atoms(AppliedUndef) if t.has(n)}
    if len(arbitrary) <= sum(len(step.terms) for step in explicit.steps) or any(
        max(s for _, s in row.terms) - system.low != explicit.order
        for row in system.rows
    ):
        return None
    meanings: dict[type[Expr], Expr] = {}

    def named(expr: Expr) -> Expr:
        if n not in expr.free_symbols:
            return expr
        meanings[name := Function(f"P{len(meanings)}'")] = expr
        return name(n)

    equations = [
        y(n + explicit.order)
        - Add(
            *(
                named(scalars.expr(c)) * system.functions[j](n + s)
                for (j, s), c in step.terms.items()
            )
        )
        - named(step.free.together())
        for y, step in zip(system.functions, explicit.steps)
    ]
    return equations, meanings


def with_meanings(formula: Expr, meanings: dict[type[Expr], Expr], n: Symbol) -> Expr:
    calls = {t for t in formula.atoms(AppliedUndef) if t.func in meanings}
    return formula.xreplace(
        {t: meanings[t.func].xreplace({n: t.args[0]}) for t in calls}
    )
