"""The problems that are timed: seeded small ones, and families that grow."""

from random import Random

from sympy import Function, Mul, Rational, Symbol, symbols

y, n = Function("y"), Symbol("n", integer=True)

FIBONACCI = y(n) - y(n - 1) - y(n - 2), y(n), [0, 1]
MOTZKIN = (n + 2) * y(n) - (2 * n + 1) * y(n - 1) - 3 * (n - 1) * y(n - 2), y(n), [1, 1]
APERY = (
    n**3 * y(n)
    - (2 * n - 1) * (17 * n**2 - 17 * n + 5) * y(n - 1)
    + (n - 1) ** 3 * y(n - 2),
    y(n),
    [1, 5],
)


def small_problems(count=40):
    """Return equations and first values: constant ones, and some of first order."""
    random, problems = Random(1), []
    for i in range(count):
        a, b = (random.choice([-3, -2, -1, 1, 2, 3, 4, 5]) for _ in range(2))
        rhs = random.choice([0, 1, n, n**2, 2**n, n * 3**n])
        if i % 4 == 3:
            f = (n + abs(a)) * y(n + 1) - b * (2 * n + abs(b)) * y(n)
        elif i % 4 == 2:
            f = y(n + 1) - a * y(n) - rhs
        else:
            f = y(n + 2) - a * y(n + 1) - b * y(n) - rhs
        order = 2 if i % 4 < 2 else 1
        problems.append((f, {y(k): random.randint(1, 9) for k in range(order)}))
    return problems


def of_order(size):
    return y(n + size) - y(n + 1) - 2 * y(n) - n, y(n), list(range(size))


def of_degree(size):
    return y(n + 1) - 2 * y(n) - n**size, y(n), [1]


def of_dispersion(size):
    return y(n + 1) - y(n) - 1 / ((n + 1) * (n + size + 1)), y(n), [0]


def with_singularities(size):
    """Return ``(E - 1)(q*E - p)``, where ``p`` and ``q`` have ``size`` roots each."""
    p = Mul(*(n + Rational(1, j + 2) for j in range(size)))
    q = Mul(*(n + Rational(j + 3, j + 2) + Rational(1, 97) for j in range(size)))
    inner = q * y(n + 1) - p * y(n)
    return inner.subs(n, n + 1) - inner, y(n), [1, 2]


def system_of(size):
    """Return a walk around a ring of states."""
    states = symbols(f"s:{size}", cls=Function)
    equations = [s(n + 1) - s(n) - 2 * states[i - 1](n) for i, s in enumerate(states)]
    first = {s(0): int(i == 0) for i, s in enumerate(states)}
    return equations, [s(n) for s in states], first
