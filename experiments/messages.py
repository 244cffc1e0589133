"""The wording that error messages share."""

import difflib
from collections.abc import Iterable


def unknown(kind: str, given: object, choices: Iterable[str]) -> ValueError:
    """The error for a mistyped name, with the nearest choice and all of them."""
    choices = list(choices)
    nearest = difflib.get_close_matches(str(given), choices, n=1)
    hint = f" (did you mean {nearest[0]}?)" if nearest else ""
    valid = f"choose from {', '.join(choices)}" if choices else "there are none"
    return ValueError(f"unknown {kind} '{given}'{hint}; {valid}")
