"""Hypothesis profiles: quick and seeded, or long with HYPOTHESIS_PROFILE=long."""

import os
from doctest import OutputChecker

from hypothesis import HealthCheck, settings

from .printing import ORDERS_AS_SHOWN, is_shown_as

settings.register_profile(
    "quick",
    max_examples=8,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=200)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

if not ORDERS_AS_SHOWN:
    # pytest has no option for a checker of doctests.
    check_output = OutputChecker.check_output
    OutputChecker.check_output = lambda self, shown, printed, flags: (
        check_output(self, shown, printed, flags) or is_shown_as(printed, shown)
    )
