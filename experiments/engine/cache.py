"""Finished batches on disk: a folder for each method and setting, and a file for each batch."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from experiments.engine.settings import Execution
from experiments.files import write_text
from experiments.simulation.components import Component
from experiments.simulation.scoring import Scores

# These say more about the machine's state than about the trial.
PASSING_FAILURES = (
    "MemoryError",
    "OSError",
    "FileNotFoundError",
    "PermissionError",
    "TimeoutError",
)


def may_keep(parts: Iterable[Component], execution: Execution) -> bool:
    """Whether a result that rests on these methods and errors is stored and reused.

    No inspection can find all that a user's code depends on, so the user must vouch for it.
    """
    if execution.cache == "all":
        return all(part.identity() is not None for part in parts)
    return bool(execution.cache) and all(part.is_built_in for part in parts)


def open_cache(execution: Execution) -> "Cache":
    """What a user has vouched for stays in a folder of its own, which only `all` reads."""
    folder = Path(execution.cache_dir).expanduser()
    return Cache(folder / "all" if execution.cache == "all" else folder)


class Cache:
    """Files appear whole or not at all and never change, so sweeps share them without locks."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def read(self, key: str) -> Iterator[Scores]:
        """The intact batches stored under a key."""
        for start, sinr_db, failures, notes, metrics in self.load(key):
            metrics = {name: np.array(values, dtype=float) for name, values in metrics.items()}
            yield Scores(start, np.array(sinr_db, dtype=float), dict(failures), notes, metrics)

    def write(self, key: str, scores: Scores) -> None:
        if any(reason.startswith(PASSING_FAILURES) for reason in scores.failures.values()):
            return
        metrics = {name: values.tolist() for name, values in scores.metrics.items()}
        body = [scores.start, scores.sinr_db.tolist(), [*scores.failures.items()], scores.warnings]
        self.store(key, f"{scores.start}-{scores.start + len(scores.sinr_db)}", [*body, metrics])

    def load(self, key: str) -> Iterator[Any]:
        """What each intact file under a key holds."""
        for path in sorted((self.folder / key).glob("*.json")):
            with suppress(OSError, ValueError, KeyError, TypeError):
                entry = json.loads(path.read_bytes())
                if entry["checksum"] == _checksum(key, entry["scores"]):
                    yield entry["scores"]

    def store(self, key: str, name: str, body: Any) -> None:
        path = self.folder / key / f"{name}.json"
        try:
            write_text(path, json.dumps({"checksum": _checksum(key, body), "scores": body}))
        except OSError as error:
            message = f"cannot write to the cache in {self.folder} ({error.strerror})"
            warnings.warn(f"{message}; going on without it", stacklevel=1)


def _checksum(key: str, body: object) -> str:
    return hashlib.sha256(json.dumps([key, body]).encode()).hexdigest()
