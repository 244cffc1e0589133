"""An argument parser whose complaints are one line, and which warns of contradictory flags."""

import argparse
import shlex
import warnings
from typing import Any, NoReturn

# These actions gather every occurrence of their flag, so a repeat overrides nothing.
_REPEATABLE = (argparse._AppendAction, argparse._AppendConstAction, argparse._CountAction)


class Parser(argparse.ArgumentParser):
    """As in argparse, the last of a flag's values is used. If they differ, a warning says so."""

    _given: dict[argparse.Action, list[tuple[str, Any]]] | None = None
    """The text and the value of each occurrence of each flag, during a parse."""

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        return self._watching(super().parse_known_args, args, namespace)

    def parse_known_intermixed_args(self, args: Any = None, namespace: Any = None) -> Any:
        return self._watching(super().parse_known_intermixed_args, args, namespace)

    def _watching(self, parse: Any, args: Any, namespace: Any) -> Any:
        if self._given is not None:  # Before Python 3.13, one parse calls the other.
            return parse(args, namespace)
        self._given = {}
        try:
            parsed = parse(args, namespace)
            for action, occurrences in self._given.items():
                _warn_of_overridden(action, occurrences)
            return parsed
        finally:
            self._given = None

    def _get_values(self, action: argparse.Action, arg_strings: list[str]) -> Any:
        # argparse has no public hook that sees both a flag's text and its value.
        value = super()._get_values(action, arg_strings)
        if self._given is not None and action.option_strings:
            self._given.setdefault(action, []).append((shlex.join(arg_strings), value))
        return value


def _warn_of_overridden(action: argparse.Action, occurrences: list[tuple[str, Any]]) -> None:
    flag = max(action.option_strings, key=len)
    if not isinstance(action, _REPEATABLE):
        _warn_if_different(flag, occurrences)
        return
    # A repeatable KEY=VALUE flag can still set one key twice.
    by_key: dict[str, list[tuple[str, Any]]] = {}
    for text, value in occurrences:
        if isinstance(value, tuple) and len(value) == 2 and "=" in text:
            by_key.setdefault(str(value[0]), []).append((text, value))
    for repeats in by_key.values():
        _warn_if_different(flag, repeats)


def _warn_if_different(flag: str, occurrences: list[tuple[str, Any]]) -> None:
    *earlier, (used, last) = occurrences
    # Values are compared, so that 1e3 and 1000 agree. Their reprs serve for arrays too.
    if ignored := [text for text, value in earlier if repr(value) != repr(last)]:
        warnings.warn(
            f"{flag} is given more than once: {flag} {used} is used, and not "
            f"{' or '.join(dict.fromkeys(ignored))}",
            stacklevel=2,
        )
