"""Turn the arguments of ``rsolve`` into a ``Problem``, or say what is malformed."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from sympy import (
    Basic,
    Derivative,
    DiracDelta,
    Equality,
    Expr,
    Indexed,
    Integral,
    MatrixBase,
    Product,
    S,
    Sum,
    Symbol,
)
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from ..algebra.names import holds_kind, nodes_of
from ..algebra.terms import shift_of
from ..problems.limits import check_order, check_start
from ..problems.problem import DEFAULT_OPTIONS, Problem
from .cases import read_cases
from .conditions import is_condition, read_conditions, sort_conditions
from .expressions import (
    as_functions,
    at_infinity,
    is_list,
    read_expr,
    read_sides,
    unrolled,
)
from .floats import float_digits, to_exact
from .sequences import sequence_as_equation


def read_problem(
    f: object, y: object, init: object = None, options: Mapping[str, Any] | None = None
) -> Problem:
    """Read and validate a problem, in any of the forms that ``rsolve`` takes."""
    typed = [read_unknown(u) for u in (y if is_list(y) else [y])]
    unknowns = _as_unknowns(typed)
    f, init = sequence_as_equation(f, unknowns, init)
    equations, given = _read_equations(f, typed, unknowns)
    given += read_conditions(init, typed, unknowns)
    digits = float_digits([*equations, *(side for pair in given for side in pair)])
    if digits:
        equations = [to_exact(e) for e in equations]
        given = [(to_exact(lhs), to_exact(rhs)) for lhs, rhs in given]
    entries = _matrix_entries(equations, given) if len(unknowns) > 1 else {}
    if entries:
        equations = [e.xreplace(entries) for e in equations]
        given = [(lhs.xreplace(entries), rhs.xreplace(entries)) for lhs, rhs in given]
    settings = _read_options(options or {})
    equations = read_cases(equations, unknowns, given, settings)
    conditions = sort_conditions(given, unknowns, settings.get("direction"))
    for unknown in unknowns:
        _check_terms(equations, unknown, conditions.values)
    _check_range(settings)
    check_start(settings.get("start"), (term.args[0] for term in conditions.values))
    # Backward along an orbit such as n, n/2, ... is no mirror image of forward.
    inward = settings.get("direction") == "backward" and _is_scaled(equations, unknowns)
    if inward:
        settings["direction"] = "forward"
    return Problem(
        tuple(equations),
        tuple(unknowns),
        tuple(conditions.values.items()),
        tuple(settings.items()),
        digits,
        _inward=inward,
        _constraints=conditions.constraints,
        _kept=(*conditions.kept, *entries.items()),
        _in_matrices=_equates_matrices(f)
        or (len(unknowns) > 1 and _holds_matrix(init)),
    )


def _equates_matrices(f: object) -> bool:
    if isinstance(f, (list, tuple)):
        return any(map(_holds_matrix, f))
    return not isinstance(f, MatrixBase) and _holds_matrix(f)


def _holds_matrix(value: object) -> bool:
    if isinstance(value, Mapping):
        return _holds_matrix([*value.values()])
    if isinstance(value, Equality):
        return _holds_matrix(value.args)
    if isinstance(value, (list, tuple)):
        return any(map(_holds_matrix, value))
    return bool(getattr(value, "is_Matrix", False))


def _matrix_entries(
    equations: list[Expr], given: list[tuple[Expr, Expr]]
) -> dict[Expr, Symbol]:
    """Return a symbol for each entry of a ``MatrixSymbol``, to solve with."""
    nodes = nodes_of(*equations, *(side for pair in given for side in pair))
    return {
        node: Symbol(str(node))
        for node in nodes
        if isinstance(node, MatrixElement) and all(k.is_Integer for k in node.args[1:])
    }


def _as_unknowns(typed: list[Expr]) -> list[Expr]:
    if not typed:
        raise ValueError("there must be at least one equation and one unknown")
    unknowns = [as_functions(u, typed) for u in typed]
    if len(typed) > 1 and len({u.func for u in unknowns}) < len(unknowns):
        raise ValueError(f"an unknown is listed twice in {typed}")
    if len({u.args for u in unknowns}) > 1:
        raise ValueError(f"the unknowns {typed} must have the same indices")
    return unknowns


def _read_equations(
    f: object, typed: list[Expr], unknowns: list[Expr]
) -> tuple[list[Expr], list[tuple[Expr, Expr]]]:
    """Return the equations, and the sides of the conditions that stand among them."""
    pairs = [
        (as_functions(lhs, typed), as_functions(rhs, typed))
        for lhs, rhs in read_sides(f, "the equation")
    ]
    if not pairs:
        raise ValueError("there must be at least one equation and one unknown")
    given = [p for p in pairs if is_condition(p, unknowns)] if len(pairs) > 1 else []
    if len(given) == len(pairs):
        given = []
    equations = (
        lhs if rhs is S.Zero else lhs - rhs
        for lhs, rhs in pairs
        if (lhs, rhs) not in given
    )
    return [unrolled(equation, unknowns) for equation in equations], given


def _is_scaled(equations: list[Expr], unknowns: list[Expr]) -> bool:
    unknown, *others = unknowns
    n = unknown.args[0]
    arguments = (t.args[0] for e in equations for t in e.atoms(unknown.func))
    return (
        not others
        and len(unknown.args) == 1
        and any(a.has(n) and (a - n).expand().has(n) for a in arguments)
    )


def read_unknown(y: Any) -> Expr:
    if not isinstance(y, (AppliedUndef, Indexed)):
        raise ValueError(f"the unknown must look like y(n) or y[n], not {y!r}")
    indices = y.indices if isinstance(y, Indexed) else y.args
    if not indices or not all(isinstance(index, Symbol) for index in indices):
        raise ValueError(f"the indices of the unknown {y} must be plain symbols")
    if len(set(indices)) < len(indices):
        raise ValueError(f"the indices of the unknown {y} must differ")
    return y


def check_namesakes(exprs: list[Expr], unknown: Expr) -> None:
    """Refuse a symbol that prints as an index does, and yet is another."""
    symbols = {node for node in nodes_of(*exprs) if type(node) is Symbol}
    for index in unknown.args:
        for symbol in symbols - {index}:
            if symbol.name == index.name and any(e.has_free(symbol) for e in exprs):
                raise ValueError(
                    f"two different symbols are named {index}: their assumptions differ"
                )


def _check_terms(equations: list[Expr], unknown: Expr, given: Collection[Expr]) -> None:
    # A list compares by identity first, and SymPy compares functions slowly.
    nodes, own = nodes_of(*equations), [unknown.func]
    terms = {t for t in nodes if t.is_Function and t.func in own}
    if not terms:
        raise ValueError(f"the unknown {unknown.func} does not occur in the equation")
    for term in terms:
        if len(term.args) != len(unknown.args):
            raise ValueError(f"{term} and {unknown} differ in their number of indices")
        if at_infinity(term):
            raise ValueError(f"{term} may stand in a condition only")
    check_namesakes(equations, unknown)
    shifts = [[shift_of(a, i) for a, i in zip(t.args, unknown.args)] for t in terms]
    for column in zip(*shifts):
        check_order(column)
    kinds = Derivative, Integral, DiracDelta, Sum, Product
    is_plain = all(shift.is_Integer for row in shifts for shift in row)
    if not is_plain or holds_kind(nodes, *kinds):
        _check_calculus(nodes, terms, unknown)
        _check_dependence(equations, terms, unknown, given)


def _check_dependence(
    equations: list[Expr],
    terms: Collection[Basic],
    unknown: Expr,
    given: Collection[Expr],
) -> None:
    indices = set(unknown.args)
    if not any(indices & equation.free_symbols for equation in equations):
        raise ValueError(f"the equation does not depend on the index of {unknown}")
    strays = [t for t in terms if t.free_symbols and not t.free_symbols & indices]
    for term in sorted(strays, key=str) if len(indices) == 1 else ():
        is_bound = not any(term.free_symbols <= e.free_symbols for e in equations)
        if term not in given and not is_bound:
            raise ValueError(f"{term} does not depend on the index of {unknown}")
    for node in nodes_of(*equations):
        if isinstance(node, DiracDelta) and node.free_symbols & indices:
            raise ValueError("a sequence's impulse is KroneckerDelta, not DiracDelta")


def _check_calculus(
    nodes: list[Basic], terms: Collection[Basic], unknown: Expr
) -> None:
    """Refuse derivatives of the unknown, but for those beside a shifted index."""
    for node in nodes:
        if not isinstance(node, (Derivative, Integral)) or not node.has(unknown.func):
            continue
        if isinstance(node, Integral):
            raise ValueError(f"{unknown.func} is integrated in {node}")
        shifted = {
            index
            for term in terms
            for index, argument in zip(unknown.args, term.args)
            if argument != index
        }
        if not shifted - set(node.variables):
            raise ValueError(
                f"{unknown.func} is differentiated in {node}: for a differential"
                " equation use SymPy's dsolve, or dsolve_series for its series"
            )


def _check_range(settings: dict[str, Any]) -> None:
    start, stop = settings.get("start"), settings.get("stop")
    sign = -1 if settings.get("direction") == "backward" else 1
    if start is not None and stop is not None and (sign * (stop - start)).is_negative:
        raise ValueError(f"stop={stop} comes before start={start}")


def _read_options(options: Mapping[str, Any]) -> dict[str, Any]:
    read = dict(options)
    for name, value in options.items():
        if name not in DEFAULT_OPTIONS:
            raise ValueError(
                f"unknown option {name!r}; the options are {', '.join(DEFAULT_OPTIONS)}"
            )
        if name in ("real", "periodic") and value not in (True, False):
            raise ValueError(f"{name} must be True or False, not {value!r}")
    if read.get("direction", "forward") not in ("forward", "backward"):
        raise ValueError(
            f"direction must be 'forward' or 'backward', not {read['direction']!r}"
        )
    if read.get("stop") is S.Infinity:
        read["stop"] = None
    for name in ("start", "stop"):
        if read.get(name) is not None:
            read[name] = index = read_expr(read[name], name)
            if index.is_number and not index.is_Integer:
                raise ValueError(f"{name} must be an integer, not {index}")
    known = read.get("known")
    known = () if known is None else known if is_list(known) else [known]
    read["known"] = tuple(to_exact(read_expr(u, "a known solution")) for u in known)
    return read
