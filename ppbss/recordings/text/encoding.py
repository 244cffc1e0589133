"""Bytes to text, for files saved by any editor or spreadsheet."""

import codecs

# UTF-32's marks come first because one of them starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def decode(content: bytes) -> str:
    """Decode by the byte-order mark, or as UTF-8 or unmarked UTF-16.

    Numbers are the same in every legacy code page, so a wrong guess can only spoil a label.
    """
    return content.decode(_encoding(content), errors="replace").replace("\ufeff", "")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for high_bytes, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if high_bytes.count(0) > 0.75 * len(high_bytes):
            return encoding
    return "utf-8"
