"""Read a CSV of ours back, also after a spreadsheet has saved it again."""

from io import StringIO
from pathlib import Path

import pandas as pd

from experiments.files import cell_text

SEPARATORS = ",;\t"


def column_kinds(table: pd.DataFrame) -> dict[str, str]:
    numeric = pd.api.types.is_numeric_dtype
    return {str(name): "number" if numeric(table[name]) else "text" for name in table}


def read_table(path: Path, columns: dict[str, str]) -> pd.DataFrame:
    """The table with these columns, as `column_kinds` gave them."""
    raw = path.read_bytes()
    try:
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path} is neither UTF-8 nor UTF-16; save it as UTF-8") from None
    lines = [line for line in text.splitlines() if line.strip(SEPARATORS + '"` ')]
    headers = (n for n, line in enumerate(lines[:-1]) if all(c in line.lower() for c in columns))
    if (first := next(headers, None)) is None:
        raise ValueError(f"{path} needs rows under the columns {', '.join(columns)}")
    try:
        return _parse(lines[first:], columns)
    except (ValueError, KeyError) as error:
        raise ValueError(f"{path} is damaged: {error}") from None


def _parse(lines: list[str], columns: dict[str, str]) -> pd.DataFrame:
    separator = max(SEPARATORS, key=lines[0].count)
    table = pd.read_csv(
        StringIO("\n".join(lines)),
        sep=separator,
        dtype=str,
        keep_default_na=False,
        skipinitialspace=True,
        index_col=False,
    )
    table = table.rename(columns=lambda name: name.strip().lower())[list(columns)].fillna("")
    for name, kind in columns.items():
        cells = table[name].str.strip()
        if kind == "number":
            cells = cells if separator == "," else cells.str.replace(",", ".")
            cells = cells.str.replace("−", "-").replace("NaN", "")
            table[name] = pd.to_numeric(cells)
            if table[name].dtype.kind == "f":  # to_numeric can be a last digit off.
                table[name] = [float(cell or "nan") for cell in cells]
        elif (cells == "").any():
            raise ValueError(f"row {cells.tolist().index('') + 1} has no {name}")
        else:
            table[name] = cells.map(cell_text)
    return table
