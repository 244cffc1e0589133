"""The sources of the built-in methods, as BibTeX, from the `citation` in each method's file."""

from collections.abc import Sequence
from typing import Any

from experiments.config.catalogue import about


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
    entries = [
        "% The methods that were compared. Each entry has only fields that were confirmed.\n"
    ]
    for name, source in _sources(methods).items():
        note = "% Incomplete: look this one up before you submit.\n" if incomplete([name]) else ""
        fields = "".join(f"  {field} = {{{text}}},\n" for field, text in source.items())
        entries.append(f"{note}@article{{{citation_key(name)},\n{fields}}}\n")
    return "\n".join(entries)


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
