"""A results folder: writing it, and reading it back in any later release."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from experiments.files import atomic, write_csv, write_text
from experiments.results.tables import column_kinds, read_table
from experiments.versions import NUMERICAL_PACKAGES, versions

# A change to the files or their columns takes a new version, a migration in `load`,
# and a sample folder under tests/data.
FORMAT_VERSION = 1
CURVE_KINDS = ("sinr", "losses")


@dataclass(frozen=True)
class Result:
    """One figure's table, and the config that made it. `config["figure"]` says how to draw it."""

    config: dict[str, Any]
    table: pd.DataFrame
    trials: pd.DataFrame | None = None

    @property
    def name(self) -> str:
        return str(self.config["figure"]["name"])


def check_destination(folder: Path) -> None:
    """Refuse, before any work, a place where saving would fail or replace someone else's file."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    if not nearest.is_dir():
        raise ValueError(f"out must be a folder, but {nearest} is a file")
    if (folder / "config.yaml").exists() and _read_config(folder) is None:
        raise ValueError(f"{folder} holds a config.yaml that is not a result; choose another out")


def save(result: Result, folder: Path) -> None:
    if (previous := _read_config(folder)) is not None:
        for extension in ("png", "pdf"):
            (folder / f"{Path(previous['figure']['name']).name}.{extension}").unlink(
                missing_ok=True
            )
    if result.trials is not None:
        with atomic(folder / "trials.parquet") as partial:
            result.trials.to_parquet(partial, index=False, compression="zstd", row_group_size=2**17)
    write_csv(_table_path(folder, result.config), result.table)
    packages = versions(["ppbss", *NUMERICAL_PACKAGES, "pandas", "matplotlib", "hydra-core"])
    config = {"format_version": FORMAT_VERSION, "versions": packages, **result.config}
    config["figure"] = config["figure"] | {"columns": column_kinds(result.table)}
    write_text(folder / "config.yaml", yaml.safe_dump(config, sort_keys=False, allow_unicode=True))


def find(root: Path) -> list[Path]:
    """The results folders at or below `root`."""
    if not root.is_dir():
        raise ValueError(f"there is no folder {root}")
    folders = [path.parent for path in sorted(root.rglob("config.yaml"))]
    folders = [folder for folder in folders if _read_config(folder) is not None]
    if not folders:
        raise ValueError(f"{root} holds no results: no config.yaml there has a format_version")
    return folders


def load(folder: Path) -> Result:
    config = _read_config(folder)
    if config is None:
        raise ValueError(f"{folder / 'config.yaml'} is missing or damaged")
    if str(config["format_version"]) != str(FORMAT_VERSION):
        raise ValueError(
            f"{folder} has format version {config['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade ppbss"
        )
    return Result(config, read_table(_table_path(folder, config), config["figure"]["columns"]))


def report_failures(name: str, trials: pd.DataFrame) -> None:
    failed = trials[trials["error"].notna()]
    for method, rows in failed.groupby("method", observed=True):
        total = int((trials["method"] == method).sum())
        print(
            f"ppbss: {name}: {method} failed on {len(rows)} of {total} trials; "
            f"the first: {rows['error'].iloc[0]}",
            file=sys.stderr,
        )


def _table_path(folder: Path, config: dict[str, Any]) -> Path:
    return folder / ("curves.csv" if config["figure"]["kind"] in CURVE_KINDS else "data.csv")


def _read_config(folder: Path) -> dict[str, Any] | None:
    """None if the folder has no config.yaml, or one that is not a result's."""
    path = folder / "config.yaml"
    raw = path.read_bytes() if path.is_file() else b""
    try:
        config = yaml.safe_load(raw)
    except yaml.YAMLError as error:
        if b"format_version" in raw:
            raise ValueError(f"{path} is not valid YAML in UTF-8: {error}") from None
        return None
    is_ours = isinstance(config, dict) and {"format_version", "figure"} <= {*config}
    return config if is_ours else None
