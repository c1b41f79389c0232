"""Compare printed formulas whose terms SymPy orders differently after version 1.14."""

import ast
import re

import sympy

ORDERS_AS_SHOWN = sympy.__version__.startswith("1.14")


def is_shown_as(printed, shown):
    """Tell whether the texts agree; in a later SymPy, up to the order of terms."""
    if printed.split() == shown.split() or ORDERS_AS_SHOWN:
        return printed.split() == shown.split()
    return any(form(printed) == form(shown) for form in (_whole, _by_lines))


def _whole(text):
    # A rate named lambda is no keyword here.
    text = " ".join(text.replace("lambda", "lambda_").split())
    try:
        return _canonical(ast.parse(text, mode="eval").body)
    except SyntaxError:
        return text


def _by_lines(text):
    return [_whole(side) for side in re.split(r"\n| = ", text) if side.strip()]


def _canonical(node):
    if isinstance(node, list):
        return [_canonical(entry) for entry in node]
    if not isinstance(node, ast.AST):
        return node
    if _is(node, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.USub):
        return sorted(map(repr, _terms(node, 1)))
    if isinstance(node, ast.Call) and re.fullmatch(r"Mod\(.*, 2\)", ast.unparse(node)):
        return "parity", sorted(factors for _, factors in _terms(node.args[0], 1))
    return type(node).__name__, [_canonical(v) for _, v in ast.iter_fields(node)]


def _is(node, *operators):
    return isinstance(getattr(node, "op", None), operators)


def _terms(node, sign):
    if _is(node, ast.Add, ast.Sub):
        other = -sign if _is(node, ast.Sub) else sign
        return _terms(node.left, sign) + _terms(node.right, other)
    factors = _factors(node, 1)
    sign *= (-1) ** factors.count(None)
    return [(sign, sorted(map(repr, filter(None, factors))))]


def _factors(node, power):
    """Return each factor with its power, and ``None`` for each minus sign."""
    if _is(node, ast.USub):
        return [None, *_factors(node.operand, power)]
    if _is(node, ast.Mult, ast.Div):
        other = -power if _is(node, ast.Div) else power
        return _factors(node.left, power) + _factors(node.right, other)
    if _is(node, ast.Pow) and re.fullmatch(r"1 / \d+", ast.unparse(node.left)):
        return _factors(ast.BinOp(node.left.right, node.op, node.right), -power)
    return [] if ast.unparse(node) == "1" else [(_canonical(node), power)]
