"""What the adapters of Python functions and of Python objects share."""

import platform
from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from ppbss.adapter.base import Adapter, Outcome
from ppbss.adapter.faults import FAULTS
from ppbss.adapter.inputs import OF_EACH_TRIAL, Batch
from ppbss.adapter.outputs import as_numbers
from ppbss.adapter.seeding import borrowed_generators, seed_generators
from ppbss.types import Complex

# Gives the block in which a user's file finds its own modules.
Scope = Callable[[], AbstractContextManager[Any]]


class PythonAdapter(Adapter):
    """Calls Python code one trial at a time, with new copies of its inputs and its own seed."""

    scope: Scope = nullcontext

    @property
    def interpreter(self) -> str:
        return f"Python {platform.python_version()}"

    def within(self, scope: Scope) -> "PythonAdapter":
        """Have the code run inside `scope`. Returns the adapter itself."""
        self.scope = scope
        return self

    def run(self, batch: Batch) -> Outcome:
        with self._running(batch):
            return self._run(batch)

    def outputs(self, batch: Batch) -> Iterator[Complex | BaseException]:
        for row in range(len(batch)):
            try:
                yield as_numbers(self._output(batch.part(slice(row, row + 1))))
            except FAULTS as error:
                yield error

    def _run(self, batch: Batch) -> Outcome:
        return super().run(batch)

    @abstractmethod
    def _output(self, trial: Batch) -> Any:
        """The chosen output, for a batch of one trial."""

    def _start(self, trial: Batch) -> dict[str, Any]:
        """Seed the generators for a batch of one trial, and return its inputs by name."""
        if trial.seeds is not None:
            seed_generators(trial.seeds[0])
        values = trial.values(self.inputs, self.opposite_sign)
        return {name: v[0] if name in OF_EACH_TRIAL else v for name, v in values.items()}

    @contextmanager
    def _running(self, batch: Batch) -> Iterator[None]:
        is_seeded = batch.seeds is not None and len(batch)
        seeded = borrowed_generators(batch.seeds[0]) if is_seeded else nullcontext()  # type: ignore[index]
        with self.scope(), seeded:
            yield


def function_name(function: Any) -> str:
    """The name of a function, of the function in a partial, or of a callable object's class."""
    function = getattr(function, "func", function)
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def source_file(thing: Any) -> str:
    """The file with a method's or an error's code, so that a failure can name the line."""
    members = [getattr(thing, name, None) for name in ("weights", "apply", "func", "__call__")]
    codes = (getattr(member, "__code__", None) for member in (thing, *members))
    return next((str(code.co_filename) for code in codes if code), "")
