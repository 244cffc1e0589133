"""The `ppbss` command: pick a subcommand, and turn errors and warnings into single lines."""

import atexit
import gc
import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from experiments.versions import hidden_package, version

# Imported on demand, so that each command loads only the libraries that it needs.
COMMANDS = {
    "figures": ("figures", "draw every figure"),
    "sweep": ("sweep", "run one sweep, or several with -m"),
    "check": ("check", "try your method, and find the flags that it needs"),
    "report": ("report", "compare your method, and write a paper's results section"),
    "simulate": ("simulate", "save simulated trials as .mat or .npz"),
    "plot": ("plot", "draw saved results again"),
    "claims": ("claims", "judge the paper's claims"),
    "leaderboard": ("leaderboard", "rank every method in every scenario"),
    "scenes": ("scenes", "measure methods on random scenes"),
    "bench": ("bench", "measure speed"),
    "beamform": ("beamform", "remove the interference from a recording"),
    "compare": ("compare", "rank methods on your own recordings"),
}
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def main(argv: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if argv is None else argv
    # The matrices are small: trials run side by side, and BLAS threads would only contend.
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    _print_anything()
    if argv is None:  # This process is the command's own.
        # The libraries' many objects stay to the end, so searching them for garbage is wasted time.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    try:
        with _interruptible(), warnings.catch_warnings():
            warnings.showwarning = _one_line_warnings()
            _dispatch(arguments)
    except (ValueError, OSError, MemoryError) as error:
        if os.environ.get("PPBSS_TRACEBACK"):
            raise
        status = getattr(error, "exit_status", 2)
        _say(f"{'error' if status == 2 else 'waiting'}: {str(error) or 'out of memory'}")
        sys.exit(status)
    except KeyboardInterrupt:
        _say("interrupted")
        sys.exit(130)


def _print_anything() -> None:
    """Escape what the console's encoding lacks, as cp1252 lacks Greek."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


@contextmanager
def _interruptible() -> Iterator[None]:
    """End in KeyboardInterrupt after Ctrl-C or SIGTERM, whatever a library has made of it."""
    received, process = [], os.getpid()

    def interrupt(number: int, _: object) -> None:
        if os.getpid() != process:  # A fork, such as a user's own pool makes, ends quietly.
            os._exit(128 + number)
        received.append(number)
        raise KeyboardInterrupt

    previous = {number: signal.signal(number, interrupt) for number in STOP_SIGNALS}
    try:
        yield
    except Exception:
        if received:
            raise KeyboardInterrupt from None
        raise
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _dispatch(arguments: list[str]) -> None:
    command = arguments[0] if arguments else "--help"
    if command in ("-h", "--help"):
        print("usage: ppbss COMMAND [arguments]\n\nRobust adaptive beamforming.\n")
        for name, (_, summary) in COMMANDS.items():
            print(f"  {name:<13}{summary}")
        print("\nppbss COMMAND --help describes each one.")
    elif command == "--version":
        print(f"ppbss {version('ppbss')}")
    elif clash := hidden_package():
        raise ValueError(clash)
    elif command in COMMANDS:
        import_module(f"experiments.commands.{COMMANDS[command][0]}").main(arguments[1:])
    else:
        from ppbss.checks import unknown

        raise unknown("command", command, COMMANDS)


def _one_line_warnings() -> Any:
    seen = set()

    def show(message: object, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            _say(f"warning: {message}")

    return show


def _say(text: str) -> None:
    print("ppbss:", *text.split(), file=sys.stderr)
