"""The verdicts as Markdown."""

from typing import Any

import pandas as pd

START, END = "<!-- claims: written by `make claims` -->", "<!-- end of claims -->"
WORDS = {"reproduced": "reproduces", "not_reproduced": "does not", "impossible": "impossible"}


def counts(verdicts: pd.DataFrame) -> str:
    lines = ["| Reading | Reproduce | Do not reproduce | Impossible |", "|---|---|---|---|"]
    for reading, rows in verdicts.groupby("reading", sort=False):
        numbers = (str((rows["verdict"] == verdict).sum()) for verdict in WORDS)
        lines.append(f"| `{reading}` | {' | '.join(numbers)} |")
    return "\n".join(lines)


def table(verdicts: pd.DataFrame) -> str:
    readings = [f"`{reading}`" for reading in verdicts["reading"].unique()]
    lines = [["#", "Claim", *readings], ["---"] * (2 + len(readings))]
    for number, rows in verdicts.groupby("claim"):
        claim = f"{rows['statement'].iloc[0]} (`{rows['figure'].iloc[0]}`)"
        lines.append([str(number), claim, *map(_cell, rows.itertuples())])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def with_table(page: str, verdicts: pd.DataFrame) -> str:
    """The page with its marked block renewed, or added if it has none."""
    before, _, rest = page.partition(START)
    after = rest.partition(END)[2] or "\n"
    return f"{before}{START}\n{counts(verdicts)}\n\n{table(verdicts)}\n{END}{after}"


def _cell(row: Any) -> str:
    form = ".2f" if row.unit == "dB" else ".3g" if abs(row.value) < 0.5 else ".3f"
    value, low, high = (
        format(n, form).replace("-", "−") for n in (row.value, row.ci_low, row.ci_high)
    )
    failed = f"; {row.failed} trials failed" if row.failed else ""
    amount = f"{value} [{low}, {high}] {row.unit}".strip()
    return f"**{WORDS[row.verdict]}**<br>{row.measured}: {amount}{failed}"
