"""How a check fails."""

from __future__ import annotations

from ..solutions.answer import CheckFailed


def require(passed: bool, failure: str) -> None:
    if not passed:
        raise CheckFailed(failure)
