"""``python -m sympy_classic_rsolve``."""

import os
import sys

if __name__ == "__main__":
    try:
        from .cli.command import main

        if hasattr(sys, "set_int_max_str_digits"):
            sys.set_int_max_str_digits(0)
        status = main()
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        # Python would try to flush the closed pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    sys.exit(status)
