"""The built package, away from the checkout."""

import shutil
from pathlib import Path

from sympy_classic_rsolve.methods import OWN_HINTS

from ..processes import install, run_script

ROOT = Path(__file__).parents[2]

USE = """
from importlib.metadata import entry_points
import sympy, sympy_classic_rsolve
print(sympy_classic_rsolve.__file__)
print(sympy.rsolve(y(n) - n*y(n - 1), y(n), [1], hint="laplace"))
print(sorted((p.name, p.value) for p in entry_points(group="sympy.rsolve_hints")))
"""


def test_a_wheel_holds_the_package_and_its_hints(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "sympy_classic_rsolve", source / "sympy_classic_rsolve")
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    place, answer, declared = run_script(USE, env=install(source, site), cwd=tmp_path)
    assert Path(place).parent == site / "sympy_classic_rsolve"
    assert (site / "sympy_classic_rsolve" / "py.typed").exists()
    assert answer == "factorial(n)"
    assert all(str(entry) in declared for entry in OWN_HINTS.items())
