"""Numbers as MATLAB, numpy and spreadsheets spell them."""

import re
import unicodedata
from collections.abc import Iterable

_MISSING = {"", "na", "n/a", "#n/a", "null", "none"}
_NUMERAL = re.compile(r"\d|nan|inf", re.I)
_SPACED_SIGN = re.compile(r"\s*([+-])\s*")
_IMAGINARY_UNIT = re.compile(r"\*?[ij](?=\)?$)")
# A spreadsheet may show -1.5 as (1.5) or 1.5-.
_ACCOUNTING = re.compile(r"^\((\d[\d., ]*)\)$|^(\d[\d., ]*)-$")
# Thousands separators that cannot be decimal marks: spaces, or those before another mark.
_SURE_GROUPS = re.compile(
    r"[+-]?\d{1,3}(?:( )\d{3}(?: \d{3})*|([.,])\d{3}(?:\2\d{3})*(?!\2)(?=[.,]))"
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_ENDING = re.compile(r"([ij]\)?|e[+-]\d+)$", re.I)
_UNGROUPED = re.compile(r"[+-]?\d{2,3}")


def parse_number(cell: str) -> complex | None:
    """Return a cell's value: NaN if it is missing, and None if it is not a number."""
    try:
        value = complex(cell.replace("i", "j"))
        if value.imag or "(" not in cell:
            return value
    except ValueError:
        pass
    # A spreadsheet may keep a cell as text by writing '1+2i or ="1+2i".
    text = unicodedata.normalize("NFKC", cell).strip().lower().lstrip("'=").strip("\"'")
    if text in _MISSING:
        return complex("nan")
    text = _SPACED_SIGN.sub(r"\1", text.replace("\N{MINUS SIGN}", "-")).replace("+-", "-")
    text = _ACCOUNTING.sub(r"-\1\2", text)
    if groups := _SURE_GROUPS.match(text):
        text = groups[0].replace(groups[1] or groups[2], "") + text[groups.end() :]
    try:
        return complex(_IMAGINARY_UNIT.sub("j", text.replace(",", ".")))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    """Whether a cell is surely a number. An empty one is not, nor a heading such as ``i``."""
    return _NUMERAL.search(cell) is not None and parse_number(cell) is not None


def resembles_number(cell: str) -> bool:
    """Whether a cell is a number or a damaged one, which must not pass for a heading."""
    return is_number(cell) or re.fullmatch(r"\W*\d[\d\Weij]*", cell, re.I) is not None


def find_thousands_mark(cells: Iterable[str]) -> str | None:
    """Return a cell such as ``1,234`` if its mark may not be a decimal mark.

    That is so where the table has both marks, or where every mark has three digits after it
    and the smaller numbers have none.
    """
    numbers = [cell for cell in cells if is_number(cell)]
    marked = [cell for cell in numbers if "." in cell or "," in cell]
    grouped = [cell for cell in marked if _GROUPED.fullmatch(cell)]
    if all(any(mark in cell for cell in marked) for mark in ".,"):
        return next(iter(grouped), None)
    if marked and grouped == marked and any(map(_UNGROUPED.fullmatch, numbers)):
        return grouped[0]
    return None


def lacks_ending(last: str, others: Iterable[str]) -> bool:
    """Whether a file's last cell lacks the ending that every other has, such as i or e-05."""

    def ending(cell: str) -> str:
        found = _ENDING.search(cell)
        return re.sub(r"\d", "0", found[0]).replace("-", "+") if found else ""

    endings = set(map(ending, others))
    return len(endings) == 1 and endings.pop() not in ("", ending(last))
