"""The built package, away from the checkout."""

import shutil
import tarfile
from importlib.metadata import distributions
from pathlib import Path

from pytest import fixture

from sympy_classic_rsolve import __version__
from sympy_classic_rsolve.methods import OWN_HINTS

from ..processes import install, run_python, run_script

ROOT = Path(__file__).parents[2]
FOLDERS = ("sympy_classic_rsolve", "tests", "doc")

USE = """
import sympy, sympy_classic_rsolve
print(sympy_classic_rsolve.__file__)
print(sympy.rsolve(y(n) - n*y(n - 1), y(n), [1], hint="laplace"))
"""


@fixture(scope="module")
def built(tmp_path_factory):
    """Return a copy of the sources, and the sdist that is built from it."""
    source = tmp_path_factory.mktemp("source")
    leftovers = shutil.ignore_patterns("__pycache__", "*build", "*.egg-info", ".*")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=leftovers)
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    script = "from setuptools.build_meta import build_sdist; build_sdist('dist')"
    run_python("-c", script, cwd=source)
    (archive,) = (source / "dist").iterdir()
    return source, archive


def test_the_sdist_holds_the_tests_and_the_manual(built):
    source, archive = built
    with tarfile.open(archive) as opened:
        held = {name.partition("/")[2] for name in opened.getnames()}
    files = (p for name in FOLDERS for p in (source / name).rglob("*") if p.is_file())
    paths = {path.relative_to(source).as_posix() for path in files}
    assert {path for path in paths - held if "__pycache__" not in path} == set()


def test_a_wheel_holds_the_package_its_hints_and_its_licence(built, tmp_path):
    site = tmp_path / "site"
    place, answer = run_script(USE, env=install(built[1], site), cwd=tmp_path)
    assert Path(place).parent == site / "sympy_classic_rsolve"
    assert answer == "factorial(n)"
    assert (site / "sympy_classic_rsolve" / "py.typed").exists()
    assert not (site / "source-only").exists()
    (package,) = distributions(path=[str(site)])
    declared = {point.name: point.value for point in package.entry_points}
    assert declared == {**OWN_HINTS, "rsolve": "sympy_classic_rsolve.__main__:run"}
    assert package.version == __version__
    assert "Redistribution and use" in package.read_text("licenses/doc/LICENSE.txt")
