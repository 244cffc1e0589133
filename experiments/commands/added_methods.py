"""The flags `--method NAME=SOURCE` and `--call NAME=CALL`, for every command that has them."""

import re
from argparse import ArgumentParser
from collections.abc import Collection, Sequence
from typing import Any

from experiments.sources import FORMS, Source, is_source, split_method

CALL_HELP = "how to call a function whose arguments are not filled by name; see ppbss check"


def add_method_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        metavar="NAME=SOURCE",
        help=f"add your own method: {FORMS}; may repeat",
    )
    parser.add_argument("--call", action="append", default=[], metavar="NAME=CALL", help=CALL_HELP)


def method_entries(methods: Sequence[str], calls: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Each added method's entry in the config, by its name. That is by default its function's."""
    entries: dict[str, dict[str, Any]] = {}
    for text in methods:
        name, source = split_method(text)
        if not is_source(source):
            raise ValueError(
                f"--method takes NAME=SOURCE, where the source is {FORMS}, not '{text}'; "
                "choose among the built-in methods with methods=[...]"
            )
        if (name := name or Source.read(source).thing) in entries:
            raise ValueError(f"two methods are called {name}; name each, as in --method NAME=FILE")
        entries[name] = {"_target_": source, "opposite_sign": False}
    for text in calls:
        name, call = split_call(text, entries)
        entries[name]["call"] = call
    return entries


def named_method(text: str) -> tuple[str, str]:
    """`[NAME=]SOURCE` or a built-in name, for commands that show an unnamed method as typed."""
    name, source = split_method(text)
    return name or source, source


def split_call(text: str, names: Collection[str]) -> tuple[str, str]:
    """NAME=CALL as (NAME, CALL). With one method, the name may be left out."""
    if found := [name for name in names if text.startswith(f"{name}=")]:
        name = max(found, key=len)
        return name, text[len(name) + 1 :]
    # A word that touches an "=" is a mistyped name, unless it is the weights.
    if len(names) == 1 and not re.match(r"(?!w=)[^\s=,;(\[]+=", text):
        return next(iter(names)), text
    choices = f"one of {', '.join(names)}" if names else "that of a --method NAME=SOURCE"
    raise ValueError(f"--call takes NAME=CALL, where NAME is {choices}, not '{text}'")
