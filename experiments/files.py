"""Writing files so that an interruption never leaves half of one."""

import os
import re
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Text that a spreadsheet takes for a formula, with any apostrophes that precede it.
FORMULA = re.compile(r"(?!'*-\d+\.?\d*\Z)'*\s*[-=+@]")
NOT_IN_FILE_NAMES = r"/\\\0-\x1f" + (r':*?"<>|' if os.name == "nt" else "")
# A file's name may have 255 bytes. The rest are kept for dates, extensions and temporary names.
NAME_BYTES = 180


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, table: "pd.DataFrame", exact: Sequence[str] = ("x",)) -> None:
    """Numbers have 8 digits, or all of them in the `exact` columns. No text is a formula."""
    cells = table.copy(deep=False)
    for name in table:
        if table[name].dtype.kind == "O":
            cells[name] = table[name].astype(object).map(_defused)
        elif table[name].dtype.kind == "f" and name in exact:
            cells[name] = table[name].map(number_text, na_action="ignore")
    cells = cells.rename(columns=_defused)
    write_text(path, cells.to_csv(index=False, lineterminator="\n", float_format="%.8g"))


def number_text(value: float) -> str:
    """The number with 8 digits, or with all of them if 8 would change its value."""
    short = f"{value:.8g}"
    return short if float(short) == value else repr(float(value)).removesuffix(".0")


def _defused(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def cell_text(cell: str) -> str:
    """The text for which `write_csv` wrote this cell."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def file_name(text: str) -> str:
    """A user's text as the name of a visible file that stays in its folder."""
    name = re.sub(rf"[{NOT_IN_FILE_NAMES}]|^\.", "_", text)
    return name.encode(errors="replace")[:NAME_BYTES].decode(errors="ignore")


def new_output_folder(label: str) -> Path:
    """A name under outputs/ that no other run has. The first file written there makes it."""
    return Path("outputs", f"{datetime.now():%Y-%m-%d_%H-%M-%S}_{label}_{uuid.uuid4().hex[:4]}")
