"""Markdown that commands write into the docs, between markers."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from experiments.files import write_text


def table(header: Sequence[str], rows: Iterable[Sequence[object]], padded: bool = False) -> str:
    """A Markdown table. If `padded`, its columns line up on a console too."""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) if padded else 0 for column in zip(*cells, strict=True)]
    lines = [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells]
    rule = "".join(f"|{'-' * max(width + 2, 3)}" for width in widths)
    return "\n".join([lines[0], f"{rule}|", *lines[1:]])


def number(value: float, form: str = ".2f") -> str:
    return format(value, form).replace("-", "−")


def with_blocks(page: str, command: str, blocks: dict[str, str]) -> str:
    """The page with each named block renewed, or added at the end if it has none."""
    for name, text in blocks.items():
        start, end = f"<!-- {name}: written by `make {command}` -->", f"<!-- end of {name} -->"
        before, found, rest = page.partition(start)
        if found and end not in rest:
            raise ValueError(f"the page has {start} but not {end}; put it back")
        after = rest.partition(end)[2] if found else "\n\n"
        page = f"{before}{start}\n{text}\n{end}{after}"
    return page


def write_blocks(
    command: str, blocks: dict[str, str], manual: Path | None, folder: Path, aside: Path
) -> Path:
    """Into the `manual` page if that is there, and otherwise into one in the results' folder.

    The latter keeps its other text, and is written to `aside`, where that folder is staged.
    """
    page = manual if manual and manual.is_file() else folder / f"{command}.md"
    text = page.read_text(encoding="utf-8") if page.is_file() else ""
    write_text(page if page == manual else aside / page.name, with_blocks(text, command, blocks))
    return page
