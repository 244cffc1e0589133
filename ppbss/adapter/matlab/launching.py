"""Starting Octave or MATLAB, and ending it with every process that it has started."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

OCTAVE = "octave-cli"
IS_WINDOWS = sys.platform == "win32"
STDOUT, STDERR = "stdout", "stderr"
# The stand-ins hide the interpreter's own functions on purpose.
_SERVE = (
    "warning('off', 'Octave:shadowed-function'); warning('off', 'MATLAB:dispatcher:nameConflict'); "
    "addpath(getenv('PPBSS_FOLDER')); ppbss_serve();"
)
# However this process ends, its pipe closes, and the shell then ends all that it has started.
_WATCH = 'exec 3<&0; (read _ <&3; rm -rf "$PPBSS_FOLDER"; kill -9 0) & exec "$@" </dev/null 3<&-'


def find_interpreter(name: str) -> str:
    """The program's full path. ValueError says how to get one."""
    if program := shutil.which(str(Path(name).expanduser())):
        return str(Path(program).absolute())
    if name != OCTAVE:
        raise ValueError(f"interpreter: there is no program {name}; give its full path")
    raise ValueError(
        f"a .m file needs Octave, and {OCTAVE} is not on the PATH; install it (apt install octave, "
        "brew install octave, or from conda-forge), or set the option interpreter=matlab"
    )


def is_matlab(program: str) -> bool:
    """Whether a program is taken for MATLAB, and not for Octave."""
    return Path(program).name.lower().startswith("matlab")


def command(program: str) -> list[str]:
    """The words that start the program as a server."""
    if not is_matlab(program):
        return [program, "--quiet", "--no-window-system", "--no-history", "--eval", _SERVE]
    # On Windows, matlab.exe is a launcher that returns at once unless it is told to wait.
    waiting = ["-wait"] if IS_WINDOWS else []
    return [program, *waiting, "-singleCompThread", "-batch", _SERVE]


def start(program: str, folder: Path) -> "subprocess.Popen[bytes]":
    """Start the server in `folder`. What it prints goes to the files STDOUT and STDERR there."""
    environment = os.environ | {"PPBSS_FOLDER": str(folder)}
    prefix = Path(program).resolve().parent.parent
    if (prefix / "conda-meta").is_dir():  # Its Octave relies on the activation to set this.
        environment = {"OCTAVE_HOME": str(prefix)} | environment
    words = command(program)
    with (folder / STDOUT).open("ab") as stdout, (folder / STDERR).open("ab") as stderr:
        return subprocess.Popen(
            words if IS_WINDOWS else ["/bin/sh", "-c", _WATCH, "sh", *words],
            stdin=subprocess.PIPE,
            stdout=stdout,
            stderr=stderr,
            cwd=folder,
            env=environment,
            start_new_session=True,
        )


def stop(process: "subprocess.Popen[bytes]") -> None:
    """End the process and its descendants. A launcher's child would outlive a plain kill."""
    with suppress(OSError):
        if not IS_WINDOWS:
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.kill()
    process.communicate()
