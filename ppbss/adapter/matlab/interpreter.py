"""Octave or MATLAB in the background: one for each process, asked a batch at a time.

Requests and answers are files in a temporary folder, so nothing that a function prints or reads
can disturb them. `ppbss_serve.m` is the other side.
"""

import atexit
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.adapter.faults import CannotRun
from ppbss.adapter.matlab.stand_ins import write_stand_ins
from ppbss.types import Complex

OCTAVE = "octave-cli"
START_SECONDS = 300
_SERVE = "addpath(getenv('PPBSS_FOLDER')); ppbss_serve();"
# However this process ends, its pipe closes, and the shell then ends all that it has started.
_WATCH = 'exec 3<&0; (read _ <&3; rm -rf "$PPBSS_FOLDER"; kill -9 0) & exec "$@" </dev/null 3<&-'
_running: dict[tuple[int, str], "Interpreter"] = {}
_TURN = threading.Lock()


@dataclass(frozen=True)
class Answer:
    """What came of one trial: the function's first output, or an error and its place."""

    output: Complex | None = None
    error: str = ""
    file: str = ""
    line: int = 0
    warning: str = ""


def find_interpreter(name: str) -> str:
    """The program's full path. ValueError says how to get one."""
    if program := shutil.which(Path(name).expanduser()):
        return str(Path(program).absolute())
    if name != OCTAVE:
        raise ValueError(f"interpreter: there is no program {name}; give its full path")
    raise ValueError(
        f"a .m file needs Octave, and {OCTAVE} is not on the PATH; install it (apt install octave, "
        "brew install octave, or from conda-forge), or set the option interpreter=matlab"
    )


def ask(program: str, request: dict[str, Any], x: Complex, r: Complex) -> list[Answer]:
    """One answer for each trial of x (T, L, K) and r (T, L, L). A crash fails its own trial."""
    answers: list[Answer] = []
    key = os.getpid(), program
    with _TURN:
        while (first := len(answers)) < len(x):
            if key in _running and _running[key].process.poll() is not None:
                _running.pop(key).close()
            if key not in _running:
                _running[key] = Interpreter(program)
            trials = {"x": np.moveaxis(x[first:], 0, -1), "r": np.moveaxis(r[first:], 0, -1)}
            try:
                answers += _running[key].ask(request | trials)
            except BaseException:  # Such as Ctrl-C. It may be busy with this request for ever.
                _running.pop(key).close()
                raise
    return answers[: len(x)]


class Interpreter:
    def __init__(self, program: str) -> None:
        self.name = Path(program).name
        self.folder = Path(tempfile.mkdtemp(prefix="ppbss-")).resolve()
        write_stand_ins(self.folder)
        shutil.copy(Path(__file__).with_name("ppbss_serve.m"), self.folder)
        octave_flags = ["--quiet", "--no-window-system", "--no-history", "--eval"]
        is_matlab = self.name.lower().startswith("matlab")
        command = [program, *(["-batch"] if is_matlab else octave_flags), _SERVE]
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                ["/bin/sh", "-c", _WATCH, "sh", *command] if os.name == "posix" else command,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=log,
                cwd=self.folder,
                env=os.environ | {"PPBSS_FOLDER": str(self.folder)},
                start_new_session=True,
            )
        try:
            if not self._wait_for("ready", START_SECONDS):
                said = (self.folder / "log").read_text(errors="replace").split()[-40:]
                raise CannotRun(" ".join([f"the interpreter {program} did not start.", *said]))
        except BaseException:
            self.close()
            raise

    def ask(self, request: dict[str, Any]) -> list[Answer]:
        """The answers up to the first crash, which is the last of them."""
        from scipy.io import savemat  # Slow to load, and most runs have no .m file.

        for name in ("answers", "log"):
            (self.folder / name).write_bytes(b"")
        savemat(self.folder / "next.mat", request, long_field_names=True)
        (self.folder / "next.mat").replace(self.folder / "request.mat")
        finished = self._wait_for("done")
        answers = list(_read(np.fromfile(self.folder / "answers")))
        if not finished:
            status = self.process.returncode
            how = f"crashed with signal {-status}" if status < 0 else f"exited with status {status}"
            answers.append(Answer(error=f"{self.name} {how}"))
        return answers

    def close(self) -> None:
        if os.name == "posix":
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.communicate()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _wait_for(self, name: str, seconds: float = np.inf) -> bool:
        """Whether that file came before the interpreter or the time ended. It is removed."""
        start = time.monotonic()
        while not (self.folder / name).exists():
            waited = time.monotonic() - start
            if self.process.poll() is not None or waited > seconds:
                return False
            time.sleep(min(0.001 + waited / 50, 0.05))
        (self.folder / name).unlink()
        return True


def _read(numbers: np.ndarray) -> Iterator[Answer]:
    """Each record is six counts, the output's real and imaginary parts, and three texts."""
    while numbers.size >= 6:
        rows, columns, line, *lengths = numbers[:6].astype(int).tolist()
        ends = np.cumsum([6, rows * columns, rows * columns, *lengths])
        if numbers.size < ends[-1]:
            return
        _, real, imaginary, *texts, numbers = np.split(numbers, ends)
        error, file, warning = (bytes(t.astype(np.uint8)).decode(errors="replace") for t in texts)
        output = np.column_stack([real, imaginary]).view(complex).reshape(columns, rows).T
        yield Answer(output, error, file, line, warning)


@atexit.register
def _close_all() -> None:
    for key in [key for key in _running if key[0] == os.getpid()]:
        _running.pop(key).close()
