"""The comparison for later versions of SymPy forgives the order of terms alone."""

from pytest import mark

from . import printing


@mark.parametrize(
    "printed, shown, agree",
    [
        ("y(n) = 3**n - 2**n", "y(n) = -2**n + 3**n", True),
        ("f((1/3)**k/(n - k), [a*b])", "f(1/(3**k*(-k + n)), [b*a])", True),
        ("3**n - 2**n", "2**n - 3**n", False),
        ("a/b*c", "a/(b*c)", False),
        ("f(a, b)", "f(b, a)", False),
        ("It is proved.", "It is stepped.", False),
    ],
)
def test_only_the_order_is_forgiven(monkeypatch, printed, shown, agree):
    monkeypatch.setattr(printing, "ORDERS_AS_SHOWN", False)
    assert printing.is_shown_as(printed, shown) == agree
