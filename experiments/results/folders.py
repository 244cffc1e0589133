"""A results folder: writing it, and reading it back in any later release."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from experiments.config.locations import YAML_LOADER
from experiments.files import file_name, number_text, write_csv, write_text
from experiments.results.tables import column_kinds, read_table
from experiments.staging import check_folder, is_staged
from experiments.versions import NUMERICAL_PACKAGES, versions

# A change to the files or their columns takes a new version, a migration in `load`,
# and a sample folder under tests/data.
FORMAT_VERSION = 1
CONFIG = "config.yaml"
TUNING = "tuning.csv"
TUNING_COLUMNS = {"method": "text", "setting": "text"} | dict.fromkeys(
    ["chosen", "loss_db", "ci_low_db", "ci_high_db", "runs", "failed"], "number"
)
CURVE_KINDS = ("sinr", "losses")
REQUIRED = (
    *("scene", "scenario", "sweep", "methods", "method", "runs", "seed", "average"),
    *("figure.name", "figure.kind", "figure.columns", "scene.unit_norm", "sweep.key"),
    *("scenario.name", "scenario.errors", "scenario.applies_to"),
)
PACKAGES = ("ppbss", *NUMERICAL_PACKAGES, "pandas", "matplotlib", "hydra-core")


@dataclass(frozen=True)
class Result:
    """One figure's table, and the config that made it. `config["figure"]` says how to draw it."""

    config: dict[str, Any]
    table: pd.DataFrame
    trials: pd.DataFrame | None = None
    tuning: pd.DataFrame | None = None

    @property
    def name(self) -> str:
        """The name of the picture's file, and of the folder when several results are saved."""
        return file_name(str(self.config["figure"]["name"]))


def check_destination(folder: Path) -> None:
    """Refuse, before any work, a folder where a result cannot be saved."""
    check_folder(folder)
    if not is_result(folder / CONFIG):
        check_folder(folder, [CONFIG], "that is not a result")


def result_files(folder: Path) -> list[str]:
    """The names of the tables and pictures that the result in `folder` may have, if it has one."""
    if (config := _read_config(folder / CONFIG)) is None:
        return []
    name = file_name(str(config["figure"]["name"]))
    files = [f"{name}.png", f"{name}.pdf", "trials.parquet", _table_path(folder, config).name]
    return [*files, TUNING] if "tuned" in config["figure"] else files


def save(result: Result, folder: Path) -> None:
    """Write the tables and the config, into a folder from `staged`."""
    if result.trials is not None:
        path = folder / "trials.parquet"
        result.trials.to_parquet(path, index=False, compression="zstd", row_group_size=2**17)
    if result.tuning is not None:
        write_csv(folder / TUNING, result.tuning)
    write_csv(_table_path(folder, result.config), result.table)
    config = {"format_version": FORMAT_VERSION, "versions": versions(PACKAGES), **result.config}
    config["figure"] = config["figure"] | {"columns": column_kinds(result.table)}
    write_text(folder / CONFIG, yaml.safe_dump(config, sort_keys=False, allow_unicode=True))


def find(root: Path) -> list[Path]:
    """The results folders at or below `root`."""
    if not root.is_dir():
        raise ValueError(f"there is no folder {root}")
    configs = [path for path in sorted(root.rglob(CONFIG)) if not is_staged(path.relative_to(root))]
    folders = [path.parent for path in configs if is_result(path)]
    if not folders:
        raise ValueError(f"{root} holds no results: no config.yaml there has a format_version")
    return folders


def one_result(folder: Path) -> Path:
    """Require the folder of a single result."""
    if not (folder / CONFIG).exists():
        raise ValueError(f"{folder} is not itself a result; name one in it, as {find(folder)[0]}")
    return folder


def is_result(config_file: Path) -> bool:
    return _read_config(config_file) is not None


def load(folder: Path, trials: pd.DataFrame | None = None) -> Result:
    """The saved result. Its `trials` may be many, so a caller that has them can pass them."""
    config = load_config(folder / CONFIG)
    table = read_table(_table_path(folder, config), config["figure"]["columns"])
    names = {"method": config["methods"], "scenario": [config["scenario"]["name"]]}
    # Reading a table trims its cells, but a name may have been given with spaces.
    for column in names.keys() & set(table):
        exact = {" ".join(str(name).split()): str(name) for name in names[column]}
        cells = table[column].unique()
        table[column] = table[column].map(
            {c: c if c in names[column] else exact.get(" ".join(c.split()), c) for c in cells}
        )
    is_tuned = "tuned" in config["figure"] and (folder / TUNING).exists()
    tuning = read_table(folder / TUNING, TUNING_COLUMNS) if is_tuned else None
    return Result(config, table, _load_trials(folder) if trials is None else trials, tuning)


def _load_trials(folder: Path) -> pd.DataFrame | None:
    path = folder / "trials.parquet"
    try:
        return pd.read_parquet(path) if path.exists() else None
    except ValueError as error:
        raise ValueError(f"{path} is damaged: {error}") from None


def load_config(path: Path) -> dict[str, Any]:
    config = _read_config(path)
    if config is None:
        raise ValueError(f"{path} is missing or damaged")
    if str(config["format_version"]) != str(FORMAT_VERSION):
        raise ValueError(
            f"{path} has format version {config['format_version']}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade ppbss"
        )
    for key in REQUIRED:
        group, _, name = key.rpartition(".")
        place = config.get(group) if group else config
        if not isinstance(place, dict) or name not in place:
            raise ValueError(f"{path} is damaged: '{key}' is missing")
    return config


def changed_versions(config: dict[str, Any]) -> list[str]:
    """The packages that are not as they were when this result was saved."""
    saved = config.get("versions", {})
    return [
        f"{name} {saved[name]} (now {now})"
        for name, now in versions(PACKAGES).items()
        if name in saved and str(saved[name]) != now
    ]


def summary(result: Result) -> pd.DataFrame:
    """A sweep's SINR, with a row for each point and a column for each method."""
    table = result.table.pivot(index="x", columns="method", values="sinr_db")
    table = table[result.table["method"].unique()].rename(index=number_text)
    return table.rename_axis(index=None, columns=result.table["sweep"].iloc[0])


def summary_text(result: Result) -> str:
    table = summary(result).to_string(float_format="{:.2f}".format)
    return f"Output SINR in dB, {result.name}:\n{table}"


def _table_path(folder: Path, config: dict[str, Any]) -> Path:
    return folder / ("curves.csv" if config["figure"]["kind"] in CURVE_KINDS else "data.csv")


def _read_config(path: Path) -> dict[str, Any] | None:
    """None if there is no such file, or one that is not a result's."""
    raw = path.read_bytes() if path.is_file() else b""
    try:
        config = yaml.load(raw, YAML_LOADER)
    except yaml.YAMLError as error:
        if b"format_version" in raw:
            raise ValueError(f"{path} is not valid YAML in UTF-8: {error}") from None
        return None
    is_ours = isinstance(config, dict) and {"format_version", "figure"} <= {*config}
    return config if is_ours else None
