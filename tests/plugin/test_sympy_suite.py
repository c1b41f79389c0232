"""
The tests of ``rsolve`` that ship inside SymPy, run twice.

They pass unchanged after our import. Then every call that they made is put to our
``rsolve``, which must give an equal or a better answer.
"""

from contextlib import suppress

import pytest
import sympy
from sympy import Expr
from sympy.core.function import AppliedUndef
from sympy.solvers.tests import test_recurr as theirs
from sympy.testing.pytest import XFail

from sympy_classic_rsolve import rsolve

from ..methods.checks import GENERIC, assert_steps, assert_whole, constants, n
from ..stepped import at

# The others test functions that we leave alone, such as rsolve_hyper.
NAMES = [
    name
    for name, test in vars(theirs).items()
    if name.startswith("test_") and {"rsolve", "raises"} & set(test.__code__.co_names)
]
REFUSED = object()


def calls_made_by(name, monkeypatch):
    """Run one of their tests; return each call with SymPy's outcome."""
    calls = []

    def recording(f, y, init=None):
        calls.append([f, y, init, REFUSED])
        calls[-1][-1] = sympy.rsolve(f, y, init)
        return calls[-1][-1]

    monkeypatch.setattr(theirs, "rsolve", recording)
    with suppress(XFail):
        getattr(theirs, name)()
    return calls


def residual(answer, f, y):
    (index,) = y.args
    return at(f.replace(y.func, sympy.Lambda(index, answer)), {index: 5}).expand()


def assert_solves(answer, f, y, init):
    """Check an answer on its own, as theirs may be missing or only a part."""
    index = {y.args[0]: n}
    f = (f if isinstance(f, Expr) else f.lhs - f.rhs).xreplace(index)
    answer, y = answer.xreplace(index), y.xreplace(index)
    others = sorted(f.atoms(AppliedUndef) - f.atoms(y.func), key=str)
    parameters = sorted(f.free_symbols.union(answer.free_symbols) - {n}, key=str)
    values = {t.func: sympy.Lambda(n, n**2 + 1) for t in others} | dict(
        zip((p for p in parameters if p not in constants(answer)), GENERIC.values())
    )
    shifts = [term.args[0] - n for term in f.atoms(y.func)]
    order = max(shifts) - min(shifts)
    if order == 0:
        assert f.subs(y, answer) == 0
        return
    if not init:
        assert_whole({y: answer}, [f], order, range(4, 6), values)
        return
    pairs = init.items() if isinstance(init, dict) else enumerate(init)
    given = {
        key if isinstance(key, AppliedUndef) else y.func(key): sympy.S(value)
        for key, value in pairs
    }
    low = max(term.args[0] for term in given) + 1 - max(shifts)
    if free := constants(answer):
        # A vanishing leading coefficient leaves a term free, which SymPy picks.
        assert all(at(answer, {n: t.args[0]}).expand() == v for t, v in given.items())
        assert_whole({y: answer}, [f], len(free), range(low, low + 4), values)
    else:
        assert_steps({y: answer}, [f], given, range(low, low + 4), values)


@pytest.mark.parametrize("name", NAMES)
def test_ours_is_equal_or_better(name, monkeypatch):
    calls = calls_made_by(name, monkeypatch)
    assert calls
    for f, y, init, outcome in calls:
        try:
            answer = rsolve(f, y, init)
        except (ValueError, NotImplementedError):
            # Where SymPy answers what we refuse, its formula fails the equation.
            assert outcome is REFUSED or residual(outcome, f, y) != 0
            continue
        if answer is None:
            assert outcome is None
        else:
            assert_solves(answer, f, y, init)
