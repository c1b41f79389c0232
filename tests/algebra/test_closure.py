"""The relation of a sum, product or combination holds for the stepped terms."""

import pytest
from sympy import QQ, sqrt

from sympy_classic_rsolve.algebra.closure import of_combination, of_product, of_sum
from sympy_classic_rsolve.algebra.rational_functions import polynomial_ring
from sympy_classic_rsolve.algebra.relations import Relation

from ..methods.checks import n


def stepped(relation, first):
    domain = relation.ring.domain
    terms = [domain.convert(term) for term in first]
    for index in range(30):
        *weights, lead = (poly(index) for poly in relation.polys)
        known = sum((w * t for w, t in zip(weights, terms[index:])), domain.zero)
        terms.append(-known / lead)
    return terms


def annihilates(relation, terms):
    zero = relation.ring.domain.zero
    return bool(relation.polys[-1]) and not any(
        sum((p(index) * terms[index + i] for i, p in enumerate(relation.polys)), zero)
        for index in range(relation.start, relation.start + 8)
    )


@pytest.mark.parametrize("slope", [0, 1])
@pytest.mark.parametrize("number", [3, sqrt(3)])
def test_relations_hold_for_stepped_terms(number, slope):
    domain = QQ if number == 3 else QQ.algebraic_field(number)
    ring = polynomial_ring(n, domain)
    low = ring(domain.convert(number)) + slope * ring.gens[0]
    left = Relation((low, -ring.one, ring.one), ring.zero, 0)
    right = Relation((ring.one, low, ring.one), ring.zero, 0)
    u, v = stepped(left, [1, 2]), stepped(right, [3, -1])
    assert annihilates(of_sum([left, right]), [a + b for a, b in zip(u, v)])
    assert annihilates(of_product(left, right), [a * b for a, b in zip(u, v)])
    pairs = of_combination(left, 2, {0: ring.one, 1: ring.one})
    assert annihilates(pairs, [a + b for a, b in zip(u[::2], u[1::2])])
