"""Turn the arguments of ``rsolve`` into a ``Problem``, or say what is malformed."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeGuard

from sympy import (
    Add,
    Basic,
    Derivative,
    DiracDelta,
    Equality,
    Expr,
    Function,
    Indexed,
    Integral,
    MatrixBase,
    Mul,
    Product,
    S,
    Sum,
    Symbol,
    SympifyError,
    Tuple,
    sympify,
)
from sympy.core.function import AppliedUndef

from ..algebra.names import nodes_of
from ..algebra.terms import shift_of
from ..problems.limits import check_degree, check_order, check_start
from ..problems.problem import DEFAULT_OPTIONS, Problem
from .floats import float_digits, to_exact

_SEQUENCES = (list, tuple, Tuple, MatrixBase)
_NOT_FINITE = (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


def is_list(value: object) -> TypeGuard[Sequence[Any]]:
    return isinstance(value, _SEQUENCES)


def read_expr(value: Any, role: str) -> Expr:
    """Return a finite SymPy expression. Strings are refused, as they could run."""
    if isinstance(value, str):
        raise ValueError(f"{role} must be a SymPy expression, not the string {value!r}")
    try:
        expr = sympify(value, strict=True)
    except SympifyError:
        expr = None
    if not isinstance(expr, Expr) or expr.is_Matrix:
        raise ValueError(f"{role} must be a SymPy expression, not {value!r}")
    if not expr.is_commutative:
        raise ValueError(f"{role} must not hold noncommutative symbols")
    if not expr.is_Rational:
        if any(node.is_Order for node in nodes_of(expr)):
            raise ValueError(f"{role} holds an O term: give an exact one, such as c*n")
        _check_finite(expr, role)
        check_degree(expr)
    return expr


def _check_finite(expr: Basic, role: str) -> None:
    if expr.is_Atom and any(expr is bad for bad in _NOT_FINITE):
        raise ValueError(f"{role} holds {expr}, which is not a finite number")
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, AppliedUndef):
        for arg in expr.args:
            _check_finite(arg, role)


def read_equation(value: Any) -> Expr:
    """Return the expression that an equation says is zero."""
    if isinstance(value, Equality):
        return read_expr(value.lhs - value.rhs, "the equation")
    if isinstance(value, bool) or value is S.true or value is S.false:
        raise ValueError(f"the equation is just {value}: write Eq(a, b), not a == b")
    return read_expr(value, "the equation")


def read_problem(
    f: Any, y: Any, init: Any = None, options: Mapping[str, Any] | None = None
) -> Problem:
    """Read and validate a problem."""
    typed = [read_unknown(u) for u in (y if is_list(y) else [y])]
    equations = [read_equation(e) for e in (f if is_list(f) else [f])]
    if not typed or not equations:
        raise ValueError("there must be at least one equation and one unknown")
    unknowns = [as_functions(u, typed) for u in typed]
    if len({u.func for u in unknowns}) < len(unknowns):
        raise ValueError(f"an unknown is listed twice in {typed}")
    if len({u.args for u in unknowns}) > 1:
        raise ValueError(f"the unknowns {typed} must have the same indices")
    equations = [_unrolled(as_functions(e, typed), unknowns) for e in equations]
    conditions = _read_conditions(init, typed, unknowns)
    digits = float_digits([*equations, *conditions, *conditions.values()])
    if digits:
        equations = [to_exact(e) for e in equations]
        conditions = {to_exact(k): to_exact(v) for k, v in conditions.items()}
    for unknown in unknowns:
        _check_terms(equations, unknown, conditions)
    settings = _read_options(options or {})
    check_start(settings.get("start"), (term.args[0] for term in conditions))
    # Backward along an orbit such as n, n/2, ... is no mirror image of forward.
    inward = settings.get("direction") == "backward" and _is_scaled(equations, unknowns)
    if inward:
        settings["direction"] = "forward"
    return Problem(
        tuple(equations),
        tuple(unknowns),
        tuple(conditions.items()),
        tuple(settings.items()),
        digits,
        _inward=inward,
    )


def _is_scaled(equations: list[Expr], unknowns: list[Expr]) -> bool:
    unknown, *others = unknowns
    n = unknown.args[0]
    arguments = (t.args[0] for e in equations for t in e.atoms(unknown.func))
    return (
        not others
        and len(unknown.args) == 1
        and any(a.has(n) and (a - n).expand().has(n) for a in arguments)
    )


def as_functions(expr: Expr, unknowns: list[Expr]) -> Expr:
    """Write the unknowns ``y[n]`` as ``y(n)``."""
    bases = {u.base for u in unknowns if isinstance(u, Indexed)}
    if not bases:
        return expr
    return expr.replace(
        lambda e: isinstance(e, Indexed) and e.base in bases,
        lambda e: Function(e.base.name)(*e.indices),
    )


def _unrolled(expr: Expr, unknowns: list[Expr]) -> Expr:
    """Write out the sums and products over a window of fixed length."""

    def is_window(node: Expr) -> bool:
        if not isinstance(node, (Sum, Product)) or len(node.limits) > 1:
            return False
        _, lower, upper = node.limits[0]
        length = (upper - lower).expand()
        return bool(length.is_Integer and length >= 0) and node.has(*functions)

    def written_out(node: Expr) -> Expr:
        ((index, lower, upper),) = node.limits
        length = (upper - lower).expand()
        check_order([S.Zero, length])
        terms = (node.function.subs(index, lower + i) for i in range(length + 1))
        return Add(*terms) if isinstance(node, Sum) else Mul(*terms)

    functions = [unknown.func for unknown in unknowns]
    if not any(isinstance(node, (Sum, Product)) for node in nodes_of(expr)):
        return expr
    return expr.replace(is_window, written_out)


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
    nodes = [node for equation in equations for node in nodes_of(equation)]
    terms = {t for t in nodes if t.is_Function and t.func == unknown.func}
    if not terms:
        raise ValueError(f"the unknown {unknown.func} does not occur in the equation")
    for term in terms:
        if len(term.args) != len(unknown.args):
            raise ValueError(f"{term} and {unknown} differ in their number of indices")
    check_namesakes(equations, unknown)
    for place, index in enumerate(unknown.args):
        check_order(shift_of(term.args[place], index) for term in terms)
    if not any(index in e.free_symbols for index in unknown.args for e in equations):
        raise ValueError(f"the equation does not depend on the index of {unknown}")
    indices = set(unknown.args)
    strays = [t for t in terms if t.free_symbols and not t.free_symbols & indices]
    for term in sorted(strays, key=str):
        is_bound = not any(term.free_symbols <= e.free_symbols for e in equations)
        if term not in given and not is_bound:
            raise ValueError(f"{term} does not depend on the index of {unknown}")
    for node in nodes:
        if isinstance(node, DiracDelta) and node.free_symbols & indices:
            raise ValueError("a sequence's impulse is KroneckerDelta, not DiracDelta")
        if isinstance(node, (Derivative, Integral)) and node.has(unknown.func):
            raise ValueError(f"{unknown.func} is differentiated or integrated")


def _read_conditions(
    init: Any, typed: list[Expr], unknowns: list[Expr]
) -> dict[Expr, Expr]:
    if init is None:
        return {}
    if is_list(init):
        init = dict(enumerate(init))
    if not hasattr(init, "items"):
        raise ValueError(f"init must be a dict or a list of values, not {init!r}")
    functions = {u.func for u in unknowns}
    indices = unknowns[0].args
    conditions: dict[Expr, Expr] = {}
    for key, given in init.items():
        term = as_functions(read_expr(key, "a key of init"), typed)
        value = as_functions(read_expr(given, "a value of init"), typed)
        if term.func not in functions:
            if term.has(AppliedUndef, Indexed) or len(unknowns) > 1 or len(indices) > 1:
                raise ValueError(f"the key {key} of init is not a term of the unknown")
            term = unknowns[0].func(term)
        if len(term.args) != len(indices):
            raise ValueError(f"the key {key} of init has the wrong number of indices")
        loose = (value.free_symbols - term.free_symbols) & set(indices)
        if loose or (len(indices) == 1 and indices[0] in term.free_symbols):
            raise ValueError(f"the condition {term} = {value} depends on the index")
        if conditions.setdefault(term, value) != value:
            raise ValueError(f"init gives two values for {term}")
    return conditions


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
    if read.get("start") is not None:
        read["start"] = start = read_expr(read["start"], "start")
        if start.is_number and not start.is_Integer:
            raise ValueError(f"start must be an integer, not {start}")
    known = read.get("known")
    known = () if known is None else known if is_list(known) else [known]
    read["known"] = tuple(to_exact(read_expr(u, "a known solution")) for u in known)
    return read
