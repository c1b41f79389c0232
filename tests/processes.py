"""Run Python in a fresh process, and install packages where only it sees them."""

import os
import subprocess
import sys

PRELUDE = """
from sympy import Function, Symbol
y, n = Function("y"), Symbol("n", integer=True)
"""


def run_python(*arguments, **keywords):
    done = subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        text=True,
        timeout=240,
        **keywords,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_script(script, **keywords):
    """Return the lines that a script prints; it may use ``y`` and ``n``."""
    return run_python("-c", PRELUDE + script, **keywords).splitlines()


def seeing(folder):
    """Return the variables of a process that imports from a folder first."""
    paths = filter(None, [str(folder), os.environ.get("PYTHONPATH")])
    return {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}


def install(source, target):
    """Build a source tree, which the build writes into, and install it offline."""
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    run_python("-m", "pip", "install", *offline, "--target", target, source)
    return seeing(target)
