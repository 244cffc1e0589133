"""Ctrl-C reaches every process in the terminal. Only the first should act, and stop the rest."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def children_ignore_interrupts() -> Iterator[None]:
    """Processes that start in this block inherit that."""
    previous = signal.getsignal(signal.SIGINT)
    # None is a handler that was set from C, and could not be put back.
    if previous is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
