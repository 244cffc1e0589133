"""Choose among a file's arrays: by name, by pattern or by elimination."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from fnmatch import fnmatchcase
from glob import escape

from ppbss.recordings.covariance import is_covariance
from ppbss.recordings.errors import NotApplicable, RecordingError, Setting, dimensions, listing
from ppbss.recordings.options import Options
from ppbss.recordings.paths import natural_key
from ppbss.recordings.stored import Stored


def choose(variables: Mapping[str, Stored], options: Options, one_antenna: bool) -> list[str]:
    """Return the name of the recording, or the name of each antenna's array."""
    if options.variable is None:
        return [_only_candidate(variables, options, one_antenna)]
    return named(str(options.variable), variables)


def named(variable: str, variables: Mapping[str, Stored | None]) -> list[str]:
    """Return the names that `variable` means. A ``*`` in it stands for any text."""
    for name in _spellings(variable):
        if name in variables:
            return [name]
    pattern = "*".join(map(escape, variable.lstrip("/").split("*")))
    if matches := [name for name in variables if fnmatchcase(name, pattern)]:
        return sorted(matches, key=natural_key)
    message = f"there is no variable {variable!r}. It has {_catalogue(variables)}."
    if close := get_close_matches(variable, variables, n=1):
        raise NotApplicable(f"{message} Did you mean ", Setting("variable", close[0]), "?")
    raise NotApplicable(f"{message} Correct ", Setting("variable", ...), ".")


def _spellings(variable: str) -> list[str]:
    return [
        variable,
        variable.lstrip("/"),
        re.sub(r"\.sigmf-(meta|data|collection)$", "", variable),
        # A struct array's raw(2).field may also be written as HDF5 stores it, raw.field{2}.
        re.sub(r"(\.\w+)\{(\d+)\}", r"(\2)\1", variable, count=1),
        re.sub(r"\(1\)\.", ".", variable),
    ]


def _only_candidate(variables: Mapping[str, Stored], options: Options, one_antenna: bool) -> str:
    """Return the name of the one variable that can be the recording, or raise.

    Complex arrays are preferred to real ones. Matrices are preferred to vectors, unless the file
    holds one antenna.
    """
    wants_complex = not options.bandwidth

    def rank(stored: Stored) -> tuple[bool, bool]:
        is_vector, is_other_kind = stored.n_long_axes == 1, stored.is_complex != wants_complex
        return (is_other_kind, False) if one_antenna else (is_vector, is_other_kind)

    ranks = {name: rank(s) for name, s in variables.items() if s.is_numeric and s.n_long_axes}
    best = min(ranks.values(), default=None)
    names = [name for name in ranks if ranks[name] == best]
    if not names or (best == (True, True) and len(names) == 1 and not options.iq):
        raise RecordingError(
            f"no variable is a matrix of numbers. It has {_catalogue(variables)}. "
            "Save the samples as a plain complex array."
        )
    if len(names) > 1:
        names = [name for name in names if not is_covariance(variables[name])] or names[:1]
    own = [name for name in names if not variables[name].is_link]
    if len(names) == 1 or (len(own) == 1 and variables[own[0]].n_long_axes > 1 - one_antenna):
        return (own or names)[0]
    advice: list[str | Setting] = [" Choose one, as in ", Setting("variable", names[0]), "."]
    patterns = {re.sub(r"\d+", "*", name) for name in names}
    if len(patterns) == 1 and all(variables[name].n_long_axes == 1 for name in names):
        if not one_antenna:
            advice = []  # A single vector cannot be the whole array.
        advice += [" If each is an antenna, add ", Setting("variable", patterns.pop()), "."]
    raise RecordingError(
        f"{len(names)} variables could be the recording: "
        f"{_catalogue({name: variables[name] for name in names})}.",
        *advice,
    )


def _catalogue(variables: Mapping[str, Stored | None]) -> str:
    entries = [
        f"{name} ({'pickled, never loaded' if s.dtype.hasobject else dimensions(s.shape)})"
        if s
        else name
        for name, s in variables.items()
    ]
    return listing(entries, most=6) or "no variables"
