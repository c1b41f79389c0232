"""A problem as every hint sees it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

from sympy import Expr, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.sorting import default_sort_key

from ..algebra.names import fresh_constants, names_in

DEFAULT_OPTIONS: Mapping[str, Any] = MappingProxyType(
    {
        "start": None,
        "stop": None,
        "known": (),
        "real": False,
        "direction": "forward",
        "periodic": False,
    }
)


@dataclass(frozen=True, eq=False)
class Problem:
    """Equations that equal zero, with exact numbers and unknowns as functions."""

    equations: tuple[Expr, ...]
    unknowns: tuple[Expr, ...]
    _conditions: tuple[tuple[Expr, Expr], ...] = ()
    _options: tuple[tuple[str, Any], ...] = ()
    # The precision of the floats that were typed, if any were.
    _digits: int | None = None
    # Names to avoid, beside those that occur in the problem.
    _reserved: frozenset[str] = field(default=frozenset())
    # Whether a functional equation is followed toward smaller arguments.
    _inward: bool = False
    # Conditions that give no one term, such as a limit or a total; each equals zero.
    _constraints: tuple[Expr, ...] = ()
    # Terms that the answer is to name, each with the symbol that stands for it.
    _kept: tuple[tuple[Expr, Symbol], ...] = ()
    # Whether matrices were equated, or given as values.
    _in_matrices: bool = False

    @property
    def init(self) -> Mapping[Expr, Expr]:
        """The given values, keyed by terms such as ``y(0)``."""
        return MappingProxyType(dict(self._conditions))

    @property
    def options(self) -> Mapping[str, Any]:
        """Every option of ``rsolve``, with its default where none was given."""
        return MappingProxyType(self._settings)

    @cached_property
    def _settings(self) -> dict[str, Any]:
        return {**DEFAULT_OPTIONS, **dict(self._options)}

    @cached_property
    def constants(self) -> tuple[Symbol, ...]:
        """As many unused symbols ``C0, C1, ...`` as the order."""
        order = 0
        for unknown in self.unknowns:
            shifts = [t.args[0] - unknown.args[0] for t in terms_of(self, unknown)]
            if shifts and all(s.is_Integer for s in shifts):
                order += int(max(shifts) - min(shifts))
            else:
                order += max(len(shifts) - 1, 0)
        return fresh_constants(order, taken_names(self))

    @cached_property
    def _names(self) -> frozenset[str]:
        given = [side for condition in self._conditions for side in condition]
        known = self.options["known"]
        return self._reserved | names_in(
            [*self.equations, *self.unknowns, *given, *known, *self._constraints]
        )

    @cached_property
    def _readings(self) -> dict[Any, Any]:
        """What each family of methods has made of the problem."""
        return {}


def taken_names(problem: Problem) -> frozenset[str]:
    return problem._names


def terms_of(problem: Problem, unknown: Expr) -> list[Expr]:
    """Return the terms of one unknown that the equations hold, in a fixed order."""
    found = {t for eq in problem.equations for t in eq.atoms(unknown.func)}
    return sorted(found, key=default_sort_key)


def is_single_sequence(problem: Problem) -> bool:
    """Tell whether there is one equation, one unknown and one index."""
    return (
        len(problem.equations)
        == len(problem.unknowns)
        == 1
        == len(problem.unknowns[0].args)
    )


def derived(
    problem: Problem,
    equations: list[Expr],
    unknowns: list[Expr],
    init: Mapping[Expr, Expr] | None = None,
    **options: Any,
) -> Problem:
    """Return a new problem that keeps the names and the style of ``problem``."""
    return Problem(
        tuple(equations),
        tuple(unknowns),
        tuple((init or {}).items()),
        tuple({"real": problem.options["real"], **options}.items()),
        _reserved=problem._names,
    )


def restated(
    problem: Problem,
    equations: Iterable[Expr] | None = None,
    init: Mapping[Expr, Expr] | None = None,
    **options: Any,
) -> Problem:
    """Return a problem with some parts replaced, and with no constraints."""
    return replace(
        problem,
        equations=problem.equations if equations is None else tuple(equations),
        _conditions=problem._conditions if init is None else tuple(init.items()),
        _options=tuple({**dict(problem._options), **options}.items()),
        _constraints=(),
        _reserved=problem._names,
    )


def without_conditions(problem: Problem) -> Problem:
    return replace(problem, _conditions=(), _constraints=(), _reserved=problem._names)


def mirrored(problem: Problem) -> Problem:
    """Return the forward problem for ``y(-n)``."""
    functions = {unknown.func for unknown in problem.unknowns}
    n = problem.unknowns[0].args[0]

    def mirror(expr: Expr) -> Expr:
        return expr.xreplace({n: -n}).replace(
            lambda e: isinstance(e, AppliedUndef) and e.func in functions,
            lambda e: e.func(-e.args[0], *e.args[1:]),
        )

    options = {**problem.options, "direction": "forward"}
    options["known"] = tuple(map(mirror, options["known"]))
    for end in ("start", "stop"):
        if options[end] is not None:
            options[end] = -options[end]
    return replace(
        problem,
        equations=tuple(map(mirror, problem.equations)),
        _conditions=tuple((mirror(k), mirror(v)) for k, v in problem._conditions),
        _options=tuple(options.items()),
        _constraints=tuple(map(mirror, problem._constraints)),
    )
