"""The class that every hint derives from."""

from __future__ import annotations

from abc import ABC, abstractmethod

from sympy import Expr

from ..problems.problem import Problem, without_conditions
from ..solutions.answer import Answer, Grade


class RecurrenceSolver(ABC):
    """
    A method of solving recurrences, offered to ``rsolve`` as a hint.

    Explanation
    ===========

    Subclass it, and name the subclass in the entry point group
    ``sympy.rsolve_hints``. The name of the entry point is the hint. The
    constants are fitted and the answer is checked for you.

    The problem has these attributes:

    ``equations``
        A tuple of expressions that equal zero, with floats made exact.
    ``unknowns``
        A tuple of terms such as ``y(n)``, also where the user wrote ``y[n]``.
    ``init``
        A mapping from terms such as ``y(0)`` to their values.
    ``options``
        A mapping with every option of ``rsolve``. A backward problem is shown
        mirrored, as a forward one.
    ``constants``
        As many unused symbols as the order.

    Examples
    ========

    >>> from sympy_classic_rsolve import RecurrenceSolver
    >>> class Doubling(RecurrenceSolver):
    ...     priority = 5
    ...
    ...     def matches(self, problem):
    ...         y, n = problem.unknowns[0].func, problem.unknowns[0].args[0]
    ...         return problem.equations == (y(n + 1) - 2*y(n),)
    ...
    ...     def solve(self, problem):
    ...         return problem.constants[0]*2**problem.unknowns[0].args[0]
    """

    #: Lower is tried first. This package's hints lie between 10 and 100.
    priority: float = 50

    @abstractmethod
    def matches(self, problem: Problem) -> bool:
        """Tell cheaply whether the method applies."""

    @abstractmethod
    def solve(self, problem: Problem) -> Expr | dict[Expr, Expr]:
        """
        Return the general solution, in terms of ``problem.constants``.

        For a system, return a dict keyed by the unknowns. Raise
        ``NotImplementedError`` if the method cannot finish.
        """


class ClassicSolver(RecurrenceSolver):
    """A hint of this package, which returns more than a formula."""

    # What the hint accepts, for messages.
    accepts: str
    # No other hint of ours gives a more explicit answer to what this one solves.
    is_decisive = False

    def is_worth_trying(self, grade: Grade | None, problem: Problem) -> bool:
        """Tell whether the default should try it, given the best grade so far."""
        return True

    @abstractmethod
    def answer(self, problem: Problem, close: bool = True) -> Answer:
        """Return the fitted and checked answer."""

    def solve(self, problem: Problem) -> Expr | dict[Expr, Expr]:
        formulas = self.answer(without_conditions(problem)).formulas
        if len(problem.unknowns) == 1:
            return formulas[0]
        return dict(zip(problem.unknowns, formulas))
