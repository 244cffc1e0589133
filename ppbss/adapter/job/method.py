"""A folder as a method: it is given files of trials, and returns files of weights."""

import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ppbss.adapter.base import Adapter
from ppbss.adapter.faults import CannotRun
from ppbss.adapter.inputs import INPUTS, TOLD, Batch
from ppbss.adapter.job.files import Answer, file_id, read_weights, trial_digests, write_trials
from ppbss.adapter.matlab.signature import IDENTIFIER
from ppbss.adapter.matlab.values import matlab_inputs, to_matlab
from ppbss.checks import check_choice
from ppbss.types import Complex

RUNNER = Path(__file__).with_name("run_job.m")
ALWAYS_GIVEN = tuple(name for name in INPUTS if name not in (*TOLD, "array"))
# A file holds at most so many trials, and so many samples. Neither depends on jobs or memory_gb.
FILE_TRIALS, FILE_SAMPLES = 100, 2**21


class JobPending(CannotRun):
    """Trials are waiting for their weights."""

    exit_status = 3


@dataclass
class _Shortfall:
    """The files of one folder that could not be scored."""

    written: list[str] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)
    damaged: list[str] = field(default_factory=list)


# By folder and trial, so that a part of a file can be scored again, as for a beampattern.
_answers: dict[tuple[str, str], Answer] = {}
_gathering: list[dict[str, _Shortfall]] = []


class JobFolder(Adapter):
    """Looks up each trial's weights in the folder, and writes the trials that have none.

    The option `told` lists the told inputs to include. Any other becomes a field of `t.options`.
    """

    def __init__(self, path: str, /, **options: Any) -> None:
        super().__init__(options)
        self.path, self.name = path, Path(path).name
        own = {name: v for name, v in options.items() if name not in self.reading_options}
        told = own.pop("told", [])
        told = told if isinstance(told, list | tuple) else [told]
        for name in told:
            check_choice("each of told", name, TOLD)
        for name in own:
            if name == "call" or not IDENTIFIER.fullmatch(name):
                raise ValueError(
                    f"a job folder takes no option {name}; the call is the function that you "
                    "give to run_job, as in run_job(@(t) my_bf(t.R, t.a))"
                )
        self.inputs = (*ALWAYS_GIVEN, *(name for name in TOLD if name in told))
        self._options = {name: to_matlab(name, own[name], str) for name in sorted(own)}

    def with_options(self, **changes: Any) -> "JobFolder":
        return JobFolder(self.path, **self.options | changes)

    @property
    def interpreter(self) -> str:
        names = {a.interpreter for (path, _), a in _answers.items() if path == self.path} - {""}
        return f"MATLAB ({', '.join(sorted(names))})" if names else "not recorded"

    @property
    def bound_call(self) -> str:
        return f"the weights in {self.name}/, from t.{', t.'.join(self.inputs)}"

    def outputs(self, batch: Batch) -> list[Complex | BaseException]:
        return [answer.output for answer in self._answers(batch)]

    def recorded_seconds(self, batch: Batch) -> float:
        return sum(answer.seconds for answer in self._answers(batch))

    def _answers(self, batch: Batch) -> list[Answer]:
        with gathering():
            return [answer for part in _files_of(batch) for answer in self._answers_of_file(part)]

    def _answers_of_file(self, batch: Batch) -> list[Answer]:
        variables = matlab_inputs(batch.values(self.inputs, self.opposite_sign))
        variables["seed"] = np.array([batch.seeds or [0] * len(batch)], dtype=float)
        variables |= {"options": self._options} if self._options else {}
        digests = trial_digests(variables)
        keys = [(self.path, digest) for digest in digests]
        if all(key in _answers for key in keys):
            return [_answers[key] for key in keys]
        folder, name = Path(self.path), file_id(digests)
        trials, weights = folder / f"trials_{name}.mat", folder / f"weights_{name}.mat"
        shortfall = _gathering[0].setdefault(self.path, _Shortfall())
        if weights.exists():
            try:
                answers = read_weights(weights, batch.x.shape)
                _answers.update(zip(keys, answers, strict=True))
                return answers
            except ValueError as reason:
                shortfall.damaged.append(f"{weights.name} {reason}")
        elif not trials.exists():
            shortfall.written.append(trials.name)
        elif trials.name not in shortfall.written:
            shortfall.unanswered.append(weights.name)
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / RUNNER.name).exists():
            shutil.copy(RUNNER, folder)
        if not trials.exists():
            write_trials(trials, variables)
        # This lets the run go on to ask for its other trials. `gathering` then ends it unscored.
        placeholder = np.broadcast_to(variables["a"], (len(variables["a"]), batch.x.shape[-1]))
        is_square = abs(placeholder.shape[0] - placeholder.shape[1]) <= 1
        stand_in = Answer(variables["a"] if is_square else placeholder, np.nan, "")
        return [stand_in] * len(batch)


@contextmanager
def gathering() -> Iterator[None]:
    """Let job folders collect all the trials that this block needs, and raise if any lack weights.

    JobPending says which files to run. CannotRun names each weights file that is damaged.
    """
    _gathering.append({})
    try:
        yield
    finally:
        shortfalls = _gathering.pop()
    messages = [text for item in shortfalls.items() if (text := _message(*item))]
    if messages:
        is_damaged = any(shortfall.damaged for shortfall in shortfalls.values())
        raise (CannotRun if is_damaged else JobPending)(" ".join(messages))


@contextmanager
def in_one_round(later: Iterable[Callable[[], object]]) -> Iterator[None]:
    """If this block must wait for a job folder, have the `later` work write its trials too."""
    try:
        yield
    except JobPending:
        for work in later:
            with suppress(JobPending):
                work()
        raise


def is_waiting() -> bool:
    """Whether a job folder has lacked some weights in the present `gathering` block."""
    return any(_message(*item) for block in _gathering[:1] for item in block.items())


def forget_answers() -> None:
    """Have the next run read the weights files again."""
    _answers.clear()


def _files_of(batch: Batch) -> Iterator[Batch]:
    _, n_sensors, n_snapshots = batch.x.shape
    size = min(trials_per_file(n_sensors, n_snapshots), len(batch))
    first = 0
    while first < len(batch):
        count = min(size, len(batch) - first)
        count -= count == n_sensors  # A square W could be transposed unnoticed.
        yield batch.part(slice(first, first + count))
        first += count


def trials_per_file(n_sensors: int, n_snapshots: int) -> int:
    return max(min(FILE_TRIALS, FILE_SAMPLES // (n_sensors * max(n_sensors, n_snapshots))), 1)


def _message(folder: str, shortfall: _Shortfall) -> str:
    parts = [*dict.fromkeys(shortfall.damaged)]
    if unanswered := [*dict.fromkeys(shortfall.unanswered)]:
        parts.append(f"it lacks {', '.join(unanswered)}")
    if shortfall.written:
        parts.append("new trials wait there")
    if not parts:
        return ""
    resume = ", 'resume'" if len(parts) > bool(shortfall.written) else ""
    return (
        f"nothing is scored from the job folder {folder} yet: {'; '.join(parts)}. In MATLAB or "
        f"Octave, in that folder, call run_job(@(t) my_bf(t.R, t.a){resume}) with your own "
        "function, and then run this command again."
    )
