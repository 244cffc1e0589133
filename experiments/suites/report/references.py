"""This software and the built-in methods as BibTeX, from the `citation` in each method's file."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from experiments.config.catalogue import about
from experiments.versions import version

SOFTWARE_KEY = "ppbss:software"
SOFTWARE = {
    "author": "{The ppbss developers}",
    "title": "{ppbss}: Robust Adaptive Beamforming in {Python}",
    "year": 2026,
}


def checked_keys(cite: Mapping[str, str]) -> dict[str, str]:
    """The user's BibTeX keys by method. Several keys for one method are joined by commas."""
    if not isinstance(cite, Mapping):
        raise ValueError("cite must be a dict of BibTeX keys, as in {'Theirs': 'smith2020'}")
    for name, keys in cite.items():
        parts = keys.split(",") if isinstance(keys, str) else [""]
        if not all(re.fullmatch(r"[^\s{}\\%#~]+", part.strip()) for part in parts):
            raise ValueError(
                f"cannot cite {keys!r} for {name}; give a key of your .bib file, such as "
                "smith2020, with no space, brace, backslash, %, # or ~"
            )
    return {name: "".join(keys.split()) for name, keys in cite.items()}


def citation_key(method: str) -> str | None:
    """The BibTeX key of a built-in method, or None if the method has no single source."""
    return next((f"ppbss:{name.replace('_', '-')}" for name in _sources([method])), None)


def incomplete(methods: Sequence[str]) -> list[str]:
    """The methods whose entries lack pages, and perhaps more. A preprint needs no pages."""
    return [
        name
        for name, fields in _sources(methods).items()
        if "pages" not in fields and not fields.get("journal", "").startswith("arXiv")
    ]


def bibliography(methods: Sequence[str]) -> str:
    software = SOFTWARE | {"howpublished": f"Software, version {version('ppbss')}"}
    entries = [
        "% The software, and the methods that were compared. Only confirmed fields are given.\n",
        _entry("misc", SOFTWARE_KEY, software),
    ]
    for name, source in _sources(methods).items():
        note = "% Incomplete: look this one up before you submit.\n" if incomplete([name]) else ""
        entries.append(note + _entry("article", citation_key(name), source))
    return "\n".join(entries)


def _entry(kind: str, key: str | None, source: Mapping[str, Any]) -> str:
    fields = "".join(f"  {field} = {{{text}}},\n" for field, text in source.items())
    return f"@{kind}{{{key},\n{fields}}}\n"


def _sources(methods: Sequence[str]) -> dict[str, dict[str, Any]]:
    """The BibTeX fields by method. A `citation` may name another method, whose source it shares."""
    sources: dict[str, dict[str, Any]] = {}
    for name in methods:
        citation = about("method", name).get("citation")
        if isinstance(citation, str):
            sources |= _sources([citation])
        elif citation:
            sources[name] = citation
    return sources
