"""Octave or MATLAB in the background: one for each process, asked a batch at a time.

Requests and answers are files in a temporary folder, so nothing that a function prints or reads
can disturb them. Each request has its own numbered files, because Windows cannot remove a file
that the other side still has open. `ppbss_serve.m` is the other side.
"""

import atexit
import os
import re
import shutil
import tempfile
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.adapter.faults import CannotRun
from ppbss.adapter.matlab import launching
from ppbss.adapter.matlab.stand_ins import write_stand_ins
from ppbss.adapter.matlab.values import cell
from ppbss.types import Complex, Real

START_SECONDS = 300
QUOTED_WORDS = 60
# `lastwarn` would also give the warnings that are switched off, and only the last of them.
_WARNING = re.compile(r"^\W*[Ww]arning: (?!called from|Invalid UTF-8)(.*?)(?:, rcond = .*)?$", re.M)
_running: dict[tuple[int, str], "Interpreter"] = {}
_TURN = threading.RLock()
# The start of the names of this program's temporary folders. Its workers take it over.
folder_prefix = f"ppbss-{uuid.uuid4().hex[:8]}-"


@dataclass(frozen=True)
class Answer:
    """What came of one trial: the function's chosen output, or an error and its place."""

    output: Complex | None = None
    error: str = ""
    file: str = ""
    line: int = 0


def ask(
    program: str, request: dict[str, Any], each: list[np.ndarray], seeds: Real
) -> tuple[list[Answer], list[str]]:
    """An answer for each trial, and the warnings that were printed. A crash fails its own trial.

    The trial is the last axis of the arrays in `each`. A seed of -1 leaves the generators alone.
    """
    answers: list[Answer] = []
    notes: list[str] = []
    while (first := len(answers)) < len(seeds):
        trials = {"each": cell([values[..., first:] for values in each]), "seeds": seeds[first:]}
        with _turn_of(program) as interpreter:
            answers += interpreter.ask(request | trials)
            notes += _WARNING.findall(interpreter.printed())
    return answers[: len(seeds)], [*dict.fromkeys(" ".join(note.split()) for note in notes)]


def version_of(program: str) -> str:
    """The interpreter's name and version, such as "Octave 7.3.0"."""
    with _turn_of(program) as interpreter:
        return interpreter.version


@contextmanager
def _turn_of(program: str) -> Iterator["Interpreter"]:
    key = os.getpid(), program
    with _TURN:
        if key in _running and not _running[key].is_alive:
            _running.pop(key).close()
        if key not in _running:
            _running[key] = Interpreter(program)
        try:
            yield _running[key]
        except BaseException:  # Such as Ctrl-C. It may be busy with this request for ever.
            _running.pop(key).close()
            raise


class Interpreter:
    def __init__(self, program: str) -> None:
        self.name, self.requests = Path(program).name, 0
        self.folder = Path(tempfile.mkdtemp(prefix=f"{folder_prefix}{os.getpid()}-")).resolve()
        write_stand_ins(self.folder)
        shutil.copy(Path(__file__).with_name("ppbss_serve.m"), self.folder)
        # Requests are in a folder off the interpreter's path, which it would scan at each change.
        self.mail = self.folder / "mail"
        self.mail.mkdir()
        self.process = launching.start(program, self.folder)
        try:
            if not self._wait_for("ready", START_SECONDS):
                raise CannotRun(f"the interpreter {program} did not start{self._last_words()}")
            self.version = (self.mail / "version").read_text(errors="replace")
        except BaseException:
            self.close()
            raise

    @property
    def is_alive(self) -> bool:
        return self.process.poll() is None and self.mail.is_dir()

    def ask(self, request: dict[str, Any]) -> list[Answer]:
        """The answers up to the first crash, which is the last of them."""
        from scipy.io import savemat  # Slow to load, and most runs have no .m file.

        self.requests += 1
        for old in self.mail.iterdir():
            with suppress(OSError):  # The next request will try again.
                old.unlink()
        for stream in (launching.STDOUT, launching.STDERR):
            with suppress(OSError):
                (self.folder / stream).write_bytes(b"")
        savemat(self.mail / "next.mat", request, long_field_names=True)
        (self.mail / "next.mat").replace(self.mail / f"request{self.requests}.mat")
        finished = self._wait_for(f"done{self.requests}")
        file = self.mail / f"answers{self.requests}"
        answers = list(_read(np.fromfile(file))) if file.exists() else []
        if not finished:
            status = self.process.returncode
            how = f"crashed with signal {-status}" if status < 0 else f"exited with status {status}"
            reason = f"{self.name} {how}{self._last_words()}"
            if not file.exists():
                raise CannotRun(f"before it ran any trial, {reason}")
            answers.append(Answer(error=reason))
        return answers

    def printed(self) -> str:
        """What the interpreter has printed on both streams, since the last request began."""
        streams = (self.folder / name for name in (launching.STDOUT, launching.STDERR))
        return "\n".join(path.read_text("utf-8", "replace") for path in streams if path.exists())

    def close(self) -> None:
        launching.stop(self.process)
        shutil.rmtree(self.folder, ignore_errors=True)

    def _last_words(self) -> str:
        """The start and the end of what was printed: a licence error has its cause at the start."""
        words = self.printed().split()
        if len(words) > 2 * QUOTED_WORDS:
            words[QUOTED_WORDS:-QUOTED_WORDS] = ["..."]
        return f'; it printed "{" ".join(words)}"' if words else ", and printed nothing"

    def _wait_for(self, name: str, seconds: float = np.inf) -> bool:
        """Whether that file came before the interpreter or the time ended."""
        start = time.monotonic()
        while not (self.mail / name).exists():
            waited = time.monotonic() - start
            if self.process.poll() is not None or waited > seconds:
                return False
            time.sleep(min(0.001 + waited / 50, 0.05))
        return True


def _read(numbers: np.ndarray) -> Iterator[Answer]:
    """Each record is five counts, the output's real and imaginary parts, and two texts."""
    while numbers.size >= 5:
        rows, columns, line, *lengths = numbers[:5].astype(int).tolist()
        ends = np.cumsum([5, rows * columns, rows * columns, *lengths])
        if numbers.size < ends[-1]:
            return
        _, real, imaginary, *texts, numbers = np.split(numbers, ends)
        error, file = (bytes(t.astype(np.uint8)).decode(errors="replace") for t in texts)
        output = np.column_stack([real, imaginary]).view(complex).reshape(columns, rows).T
        yield Answer(output, error, file, line)


def remove_workers_folders() -> None:
    """Remove the folders of this program's workers, which cannot do so when they are killed."""
    for folder in Path(tempfile.gettempdir()).glob(f"{folder_prefix}*"):
        if not folder.name.startswith(f"{folder_prefix}{os.getpid()}-"):
            shutil.rmtree(folder, ignore_errors=True)


@atexit.register
def _close_all() -> None:
    for key in [key for key in _running if key[0] == os.getpid()]:
        _running.pop(key).close()
