"""Run the benchmarks: ``python -m tests.benchmarks [SECTION ...]``."""

import subprocess
import sys
import time
import tracemalloc
from statistics import geometric_mean

import sympy
from sympy.core.cache import clear_cache
from sympy.external.gmpy import GROUND_TYPES

from sympy_classic_rsolve import dsolve_series, nth_term, rsolve

from . import inputs, peers
from .guessing import guessing
from .inputs import n, y


def seconds(function, *args):
    clear_cache()
    start = time.perf_counter()
    function(*args)
    return time.perf_counter() - start


def megabytes(function, *args):
    clear_cache()
    tracemalloc.start()
    function(*args)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def small():
    problems = inputs.small_problems()
    times = {
        name: [seconds(solver, f, y(n), init) for f, init in problems]
        for name, solver in (("this package", rsolve), ("SymPy", sympy.rsolve))
    }
    times |= {"Maxima": peers.maxima(problems), "Giac": peers.giac(problems)}
    for name, taken in times.items():
        if len(taken) == len(problems):
            mean = geometric_mean(max(t, 1e-3) for t in taken)
            print(f"{name}: {1000 * mean:.1f} ms, geometric mean of {len(taken)}")
        else:
            print(f"{name}: not run")


def growth():
    for name, family, sizes in (
        ("order", inputs.of_order, (10, 100)),
        ("degree", inputs.of_degree, (20, 200)),
        ("dispersion", inputs.of_dispersion, (50, 500)),
        ("singularities", inputs.with_singularities, (4, 12)),
        ("system", inputs.system_of, (4, 40)),
    ):
        for size in sizes:
            _report(f"{name} {size}", rsolve, *family(size))
    for k in (10**4, 10**5):
        _report(f"Motzkin's number {k}", nth_term, *inputs.MOTZKIN, k)


def _report(label, function, *args):
    taken, peak = seconds(function, *args), megabytes(function, *args)
    print(f"{label}: {taken:.3f} s, {peak:.1f} MB")


def terms():
    for name, problem, k in (
        ("Fibonacci", inputs.FIBONACCI, 10**7),
        ("Motzkin", inputs.MOTZKIN, 10**5),
        ("Apery", inputs.APERY, 10**5),
    ):
        runs = [(seconds(nth_term, *problem, k), peers.pari(name, k)) for _ in range(3)]
        ours, theirs = min(t for t, _ in runs), [t for _, t in runs if t is not None]
        beside = f"{min(theirs):.3f} s" if theirs else "not run"
        print(f"{name} {k}: {ours:.3f} s; PARI/GP: {beside}")


def series():
    f, x = sympy.Function("f"), sympy.Symbol("x")
    bessel = x**2 * f(x).diff(x, 2) + x * f(x).diff(x) + (x**2 - 1) * f(x)
    taken = seconds(lambda: dsolve_series(bessel, f(x)).as_expr(200))
    print(f"200 terms of Bessel's equation: {taken:.3f} s")


def importing():
    script = (
        "from time import perf_counter as now; a = now(); import sympy; b = now();"
        "import sympy_classic_rsolve; print((now() - b)/(b - a))"
    )
    share = min(
        float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(3)
    )
    print(f"the import adds {share:.1%} to that of SymPy")


SECTIONS = {f.__name__: f for f in (small, growth, terms, series, guessing, importing)}

if __name__ == "__main__":
    chosen = sys.argv[1:] or list(SECTIONS)
    if not set(chosen) <= set(SECTIONS):
        sys.exit(f"the sections are: {', '.join(SECTIONS)}")
    print(f"ground types: {GROUND_TYPES}")
    for solver in (rsolve, sympy.rsolve):
        solver(*inputs.FIBONACCI)
    for name in chosen:
        print(f"\n{name}")
        SECTIONS[name]()
