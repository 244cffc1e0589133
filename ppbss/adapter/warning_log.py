"""Hold warnings back, so that a run can list them and issue each once."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collected_warnings(found: list[Warning]) -> Iterator[None]:
    """Hold back the block's warnings, and add each to `found` unless its text is there."""

    def keep(message: Warning | str, *_: object, **__: object) -> None:
        if isinstance(message, Warning) and str(message) not in seen:
            seen.add(str(message))
            found.append(message)

    seen = set(map(str, found))
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = keep
        yield
