"""Guess from 1,000 terms: ``python -m tests.benchmarks.guessing``."""

import random
import resource
import time
from math import prod

from sympy import Function, Rational, Symbol, prime

from sympy_classic_rsolve import guess_recurrence

y, n = Function("y"), Symbol("n", integer=True)


def random_terms(order, degree, count):
    """Step a recurrence with random coefficients, over a common denominator."""
    draw = random.Random(0)
    polys = [[draw.randint(1, 99) for _ in range(degree + 1)] for _ in range(order + 1)]
    window, leads = [draw.randint(1, 99) for _ in range(order)], []
    terms = list(map(Rational, window))
    for k in range(count - order):
        *weights, lead = (sum(c * k**i for i, c in enumerate(p)) for p in polys)
        last = -sum(w * v for w, v in zip(weights, window))
        window = [v * lead for v in window[1:]] + [last]
        leads = [prod(leads, start=lead)]
        terms.append(Rational(last, leads[0]))
    return terms


def guessing():
    for name, terms in (
        ("order 10 and degree 20", random_terms(10, 20, 1000)),
        ("the primes", [prime(k) for k in range(1, 1001)]),
    ):
        start = time.process_time()
        found = guess_recurrence(terms, y(n))
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        outcome = f"order {len(found[0].atoms(y)) - 1}" if found else "none"
        print(f"1,000 terms, {name}: {outcome}, {seconds:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    guessing()
