"""Imports point down the list of folders."""

import ast
from pathlib import Path

import sympy_classic_rsolve

ROOT = Path(sympy_classic_rsolve.__file__).parent
LAYERS = [
    {"__init__", "__main__", "moved"},
    {"cli"},
    {"asymptotics", "derivations", "finding", "series", "transforms"},
    {"solver"},
    {"plugin"},
    {"methods"},
    {"checking"},
    {"writing"},
    {"solutions"},
    {"reading"},
    {"problems"},
    {"summation"},
    {"functions"},
    {"algebra"},
    {"numeric"},
]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names}


def imported_folders(path):
    parts = path.relative_to(ROOT).parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(parts):
            yield (node.module or "__init__").split(".")[0]


def test_imports_point_down():
    upward = [
        f"{path.relative_to(ROOT)} imports {folder}"
        for path in sorted(ROOT.rglob("*.py"))
        for folder in imported_folders(path)
        if folder != "__init__"
        and DEPTH[folder] < DEPTH[path.relative_to(ROOT).parts[0].removesuffix(".py")]
    ]
    assert upward == []
