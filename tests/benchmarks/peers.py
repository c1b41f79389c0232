"""Time Maxima, Giac and PARI/GP by their own clocks, so that starting up is free."""

import re
import shutil
import subprocess

from .inputs import n, y

LOOPS = {
    "Motzkin": "a=1;b=1;for(n=2,{k},c=((2*n+1)*b+3*(n-1)*a)/(n+2);a=b;b=c)",
    "Apery": "a=1;b=5;for(n=2,{k},c=((2*n-1)*(17*n^2-17*n+5)*b-(n-1)^3*a)/n^3;a=b;b=c)",
    "Fibonacci": "fibonacci({k})",
}


def _times(command, script):
    """Return the seconds that a script prints after each ``TOOK``; none if absent."""
    if not shutil.which(command[0]):
        return []
    done = subprocess.run(
        command, input=script, capture_output=True, text=True, timeout=600
    )
    found = re.findall(r"TOOK[\s:\",]+([0-9.]+(?:[eE][-+]?[0-9]+)?)", done.stdout)
    return [float(seconds) for seconds in found]


def _text(expr):
    return str(expr).replace("**", "^")


def maxima(problems):
    lines = ["display2d:false$ load(solve_rec)$"]
    for f, init in problems:
        given = ", ".join(f"{term} = {value}" for term, value in init.items())
        call = re.sub(r"y\(([^()]*)\)", r"y[\1]", f"{_text(f)} = 0, y(n), {given}")
        lines.append(
            f"t0: elapsed_real_time()$ errcatch(solve_rec({call}))$"
            ' print("TOOK", elapsed_real_time() - t0)$'
        )
    return _times(["maxima", "--very-quiet"], "\n".join(lines) + "\n")


def giac(problems):
    lines = []
    for f, init in problems:
        given = ",".join(f"{term}={value}" for term, value in init.items())
        call = f"rsolve({_text(f)}=0,{y(n)},[{given}])"
        lines.append(f'["TOOK",time({call})[0]]')
    return _times(["giac"], "\n".join(lines) + "\n")


def pari(name, k):
    script = (
        f"default(parisize,10^9)\nt=getabstime();{LOOPS[name].format(k=k)};"
        'printf("TOOK %.4f",(getabstime()-t)/1000)\n'
    )
    return next(iter(_times(["gp", "-q"], script)), None)
