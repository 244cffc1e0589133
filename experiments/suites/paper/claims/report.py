"""The verdicts as Markdown."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from experiments.views import markdown

WORDS = {"reproduced": "**yes**", "not_reproduced": "no", "impossible": "impossible"}


def counts(verdicts: pd.DataFrame) -> str:
    """How many claims each reading reproduces, and how many at least one does."""
    rows = [
        (f"`{reading}`", *((own["verdict"] == verdict).sum() for verdict in WORDS))
        for reading, own in verdicts.groupby("reading", sort=False)
    ]
    table = markdown.table(["Reading", "Reproduce", "Do not reproduce", "Impossible"], rows)
    holds = (verdicts["verdict"] == "reproduced").groupby(verdicts["claim"]).any()
    return (
        f"{table}\n\n{holds.sum()} of the {holds.size} claims reproduce under at least one reading."
    )


def blocks(verdicts: pd.DataFrame) -> dict[str, str]:
    """The verdicts alone, and the values behind them."""
    words = _by_claim(verdicts, "Claim", _statement, lambda row: WORDS[row.verdict])
    values = _by_claim(verdicts, "Figure", lambda row: f"`{row.figure}`", _value)
    return {"verdicts": f"{words}\n\n{counts(verdicts)}", "values": values}


def _by_claim(
    verdicts: pd.DataFrame, heading: str, label: Callable[[Any], str], cell: Callable[[Any], str]
) -> str:
    readings = [f"`{reading}`" for reading in verdicts["reading"].unique()]
    claims = ((number, [*rows.itertuples()]) for number, rows in verdicts.groupby("claim"))
    lines = [(number, label(rows[0]), *map(cell, rows)) for number, rows in claims]
    return markdown.table(["#", heading, *readings], lines)


def _statement(row: Any) -> str:
    return f"{row.statement} (`{row.figure}`)"


def _value(row: Any) -> str:
    form = ".2f" if row.unit == "dB" else ".3g" if abs(row.value) < 0.5 else ".3f"
    value, low, high = (markdown.number(n, form) for n in (row.value, row.ci_low, row.ci_high))
    failed = f"; {row.failed} trials failed" if row.failed else ""
    return f"{row.measured}:<br>{value} [{low}, {high}] {row.unit}".strip() + failed
