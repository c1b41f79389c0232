"""``rsolve``, the command, and ``python -m sympy_classic_rsolve``."""

import os
import sys

# The status that shells give to a command that Ctrl-C ended.
INTERRUPTED = 130


def run() -> int:
    try:
        from .cli.command import main

        if hasattr(sys, "set_int_max_str_digits"):
            sys.set_int_max_str_digits(0)
        status = main()
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Python would try to flush the closed pipe again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status


if __name__ == "__main__":
    sys.exit(run())
