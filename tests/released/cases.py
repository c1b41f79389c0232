"""The calls whose results were stored with each released format."""

from sympy import Function, Symbol

n, m = Symbol("n", integer=True), Symbol("m", integer=True)
a, x = Symbol("a"), Symbol("x")
y, f = Function("y"), Function("f")

# By the class that the answer held: the equation, the first values and the hint.
ANSWERS = {
    "FiniteSum": (y(n + 1) - a * y(n) - 1 / (n**3 + 2), [1], "lagrange"),
    "FiniteProduct": (y(n + 1) - (n**3 + 2) * y(n), [1], "lagrange"),
    "RootTrace": (y(n + 3) - y(n + 1) - y(n), [3, 0, 2], "lagrange"),
    "NthDerivative": (
        y(n + 3) - (n + 1) * y(n + 2) - (n + 3) * y(n + 1) - n * y(n) - y(n),
        [1, 2, 5],
        "spitzer",
    ),
    "HargreaveCoefficient": (
        y(n + 2) - 2**n * y(n + 1) - (n**2 + a) * y(n),
        [1, 2],
        "hargreave",
    ),
}
DERIVATION = (y(n + 1) - a * y(n) - 1, y(n), [0])
AIRY = (f(x).diff(x, 2) - x * f(x), f(x))

TOWERS = ["a(n) = 2a(n-1) + 1", "a(0) = 0"]
COMMANDS = [
    TOWERS,
    [*TOWERS, "--latex"],
    [*TOWERS, "--terms", "6"],
    [*TOWERS, "--terms", "3", "--latex"],
    [*TOWERS, "--hint", "laplace"],
    [*TOWERS, "--hint", "all"],
    [*TOWERS, "--steps"],
    [*TOWERS, "--steps", "--latex"],
    ["a(n+1) = a(n) + b(n)", "b(n+1) = 2b(n)", "a(0) = 0, b(0) = 1"],
    [*TOWERS, "a(1) = 5"],
    [*TOWERS, "--hint", "unheard"],
]
