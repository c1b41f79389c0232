"""The ``(A, B)`` of ``F(k + 1) = A*F(k) - B*F(k - 1)`` for orthogonal polynomials."""

from __future__ import annotations

from sympy import Expr


def laguerre_step(k: Expr, a: Expr, x: Expr) -> tuple[Expr, Expr]:
    return (2 * k + 1 + a - x) / (k + 1), (k + a) / (k + 1)


def gegenbauer_step(k: Expr, a: Expr, x: Expr) -> tuple[Expr, Expr]:
    return 2 * x * (k + a) / (k + 1), (k + 2 * a - 1) / (k + 1)


def jacobi_step(k: Expr, a: Expr, b: Expr, x: Expr) -> tuple[Expr, Expr]:
    s = 2 * k + a + b
    divisor = 2 * (k + 1) * (k + a + b + 1) * s
    growth = (s + 1) * (s * (s + 2) * x + a**2 - b**2) / divisor
    return growth, 2 * (k + a) * (k + b) * (s + 2) / divisor
