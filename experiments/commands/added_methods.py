"""The flags `--method NAME=FILE` and `--call NAME=EXPRESSION`."""

from argparse import ArgumentParser
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any


def add_method_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        metavar="NAME=FILE",
        help="add your own method: FILE.m, or FILE.py:THING for a function or a class; may repeat",
    )
    parser.add_argument(
        "--call",
        action="append",
        default=[],
        metavar="NAME=CALL",
        help="how to call a .m file whose arguments are not X, R, a, look, positions or options",
    )


def method_entries(methods: Sequence[str], calls: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Each added method's entry in the config, by its name."""
    entries: dict[str, dict[str, Any]] = {}
    for name, target in map(split_method, methods):
        if name in entries:
            raise ValueError(f"two methods are called {name}; name each, as in --method NAME=FILE")
        entries[name] = {"_target_": target, "opposite_sign": False}
    for text in calls:
        name, expression = split_call(text, entries)
        entries[name]["call"] = expression
    return entries


def split_method(text: str) -> tuple[str, str]:
    """NAME=TARGET as (NAME, TARGET). Without a name, the function's or the class's serves."""
    # A name and a path may both hold "=", so the file that exists decides.
    starts = [0, *(index + 1 for index, letter in enumerate(text) if letter == "=")]
    start = next((start for start in starts if _names_a_file(text[start:])), starts[-1])
    name, target = text[: max(start - 1, 0)], text[start:]
    if not {".", ":"} & set(target):
        raise ValueError(
            f"--method takes NAME=FILE.m or NAME=FILE.py:THING, not '{text}'; "
            "choose among the built-in methods with methods=[...]"
        )
    last = target.removesuffix(".m") if target.endswith(".m") else target.rpartition(":")[2]
    return name or Path(last).name.rpartition(".")[2], target


def split_call(text: str, names: Collection[str]) -> tuple[str, str]:
    """NAME=EXPRESSION as (NAME, EXPRESSION). With one method, the name may be left out."""
    if found := [name for name in names if text.startswith(f"{name}=")]:
        name = max(found, key=len)
        return name, text[len(name) + 1 :]
    if len(names) == 1 and "=" not in text.partition("(")[0]:
        return next(iter(names)), text
    choices = f"one of {', '.join(names)}" if names else "that of a --method NAME=FILE.m"
    raise ValueError(f"--call takes NAME=EXPRESSION, where NAME is {choices}, not '{text}'")


def _names_a_file(target: str) -> bool:
    file = target if target.endswith((".m", ".py")) else target.rpartition(":")[0]
    return Path(file).expanduser().is_file()
