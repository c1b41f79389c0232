"""Hints from other packages: good, broken, wrong, and with a name that is taken."""

from importlib.metadata import EntryPoint

import pytest
from sympy import Function, Symbol

from sympy_classic_rsolve import RecurrenceSolver, classify_rsolve, rsolve, rsolve_steps
from sympy_classic_rsolve.methods import OWN_HINTS
from sympy_classic_rsolve.plugin import registry

y, n = Function("y"), Symbol("n", integer=True)
DOUBLING = y(n + 1) - 2 * y(n)


class Doubling(RecurrenceSolver):
    priority = 1

    def matches(self, problem):
        return True

    def solve(self, problem):
        return problem.constants[0] * 2**n


class Unfinished(Doubling):
    def solve(self, problem):
        raise NotImplementedError("out of ideas")


@pytest.fixture
def declare(monkeypatch):
    def declare(**values):
        points = [
            EntryPoint(name, value if ":" in value else f"{__name__}:{value}", "group")
            for name, value in values.items()
        ]
        monkeypatch.setattr(registry, "entry_points", lambda group: points)
        registry.hints.cache_clear()

    yield declare
    registry.hints.cache_clear()


def test_a_checkout_finds_its_own_hints(declare):
    declare()
    assert set(registry.hints()) == set(OWN_HINTS)


def test_a_foreign_answer_is_fitted(declare):
    declare(doubling="Doubling")
    assert classify_rsolve(DOUBLING, y(n))[:2] == ("doubling", "lagrange")
    assert rsolve(DOUBLING, y(n), {y(0): 3}, hint="doubling") == 3 * 2**n
    assert rsolve(DOUBLING, y(n), [3, 7], hint="doubling") is None


@pytest.mark.parametrize(
    "equation", [y(n + 1) - 3 * y(n), y(n + 2) - 3 * y(n + 1) + 2 * y(n)]
)
def test_a_wrong_or_partial_foreign_answer_is_dropped(declare, equation):
    declare(doubling="Doubling")
    with pytest.warns(RuntimeWarning, match="report this bug"):
        assert rsolve_steps(equation, y(n)).hint == "lagrange"
    with pytest.warns(RuntimeWarning), pytest.raises(NotImplementedError):
        rsolve(equation, y(n), hint="doubling")


def test_a_hint_that_cannot_finish_gives_way(declare):
    declare(unfinished="Unfinished")
    assert rsolve(DOUBLING, y(n), [1]) == 2**n
    with pytest.raises(NotImplementedError, match="out of ideas.*lagrange"):
        rsolve(DOUBLING, y(n), hint="unfinished")


@pytest.mark.parametrize("value", ["no_such_module:Solver", "Missing", "DOUBLING"])
def test_a_broken_hint_takes_no_other_down(declare, value):
    declare(broken=value, doubling="Doubling")
    with pytest.warns(RuntimeWarning, match="'broken'.*failed to load"):
        assert set(registry.hints()) == {"doubling", *OWN_HINTS}


@pytest.mark.parametrize("name", ["lagrange", "default", "mine_Sum"])
def test_our_names_win(declare, name):
    declare(**{name: "Doubling"})
    with pytest.warns(RuntimeWarning, match="name is taken"):
        assert rsolve(y(n + 1) - 3 * y(n), y(n), [1], hint="lagrange") == 3**n
