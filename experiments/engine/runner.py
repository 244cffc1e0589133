"""The Monte Carlo runner: find what the cache lacks, compute it in batches, and make tables."""

import hashlib
import sys
import uuid
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd
from tqdm import tqdm

from experiments.engine.cache import may_keep, open_cache
from experiments.engine.checking import check_methods
from experiments.engine.fingerprint import edited_since_import, fingerprint
from experiments.engine.memory import batch_size
from experiments.engine.settings import Execution, Point, Sweep, axis
from experiments.engine.tasks import Task
from experiments.engine.workers import run_all, worker_count
from experiments.simulation.components import Component
from experiments.simulation.scoring import OPTIMAL, Scores, World, score
from ppbss.adapter.job.method import gathering, trials_per_file

# The optimum has no class of its own; this one stands for the code that draws and scores trials.
SIMULATOR = Component("experiments.simulation.scene", "Scene", {})


@dataclass
class Cell:
    """One method's results in one world. Sweeps that share it compute it once."""

    world: World
    world_key: str
    method: Component | None
    runs: int

    @property
    def parts(self) -> list[Component]:
        return [*self.world.errors.values(), *filter(None, [self.method])]

    def open(self) -> None:
        shape = self.runs, self.world.n_times
        metrics = {name: np.full(shape, np.nan) for name in self.world.metrics}
        self.scores = Scores(0, np.full(shape, np.nan), metrics=metrics)
        self.done = np.zeros(self.runs, dtype=bool)

    def add(self, scores: Scores) -> None:
        values = scores.sinr_db[: max(self.runs - scores.start, 0)]
        place = slice(scores.start, scores.start + len(values))
        self.scores.sinr_db[place], self.done[place] = values, True
        for name, measured in scores.metrics.items():
            self.scores.metrics[name][place] = measured[: len(values)]
        self.scores.failures |= scores.failures
        self.scores.warnings += [
            note for note in scores.warnings if note not in self.scores.warnings
        ]

    def gaps(self, size: int) -> Iterator[range]:
        """The missing trials, cut at multiples of `size` so that methods share their batches."""
        for first in range(0, self.runs, size):
            for done, group in groupby(self.done[first : first + size].tolist()):
                length = len(list(group))
                if not done:
                    yield range(first, first + length)
                first += length


def check(sweeps: Sequence[Sweep], execution: Execution) -> None:
    """Check users' methods now, ahead of other work. A job folder waits for `run`."""
    check_methods(sweeps, execution, Fingerprints(), with_jobs=False)


def run(sweeps: Sequence[Sweep], execution: Execution) -> Iterator[pd.DataFrame]:
    """Run all the sweeps in one pool, then give each one's table of trials in turn.

    Users' methods are checked first.
    """
    code = Fingerprints()
    with gathering():
        answered = _score_jobs(sweeps, code)
        check_methods(sweeps, execution, code, with_jobs=True)
    cells: dict[str, Cell] = {}
    layouts = []
    for sweep in sweeps:
        layout = []
        for point in sweep.points:
            world_key = code.world_key(point.world)
            for name, method in {OPTIMAL: None, **point.methods}.items():
                key = code.cell_key(world_key, method)
                cell = cells.setdefault(key, Cell(point.world, world_key, method, 0))
                cell.runs = max(cell.runs, sweep.runs)
                layout.append((point, name, cell))
        layouts.append(layout)
    _fill(cells, answered, execution, code)
    return (_table(sweep, layout) for sweep, layout in zip(sweeps, layouts, strict=True))


class Fingerprints:
    """Reads each class's code once in a run."""

    def __init__(self) -> None:
        self.known: dict[tuple[str | None, ...], str] = {}
        self.run = uuid.uuid4().hex
        self.latest: tuple[World, str] | None = None

    def __call__(self, component: Component) -> str:
        place = component.module, component.name, component.identity()
        if place not in self.known:
            self.known[place] = fingerprint(component)
        return self.known[place]

    def identity(self, component: Component) -> str:
        own = component.identity()
        own = f"{self.run} {id(component)}" if own is None else own
        return _digest(self(component), own, component.name, sorted(component.options.items()))

    def cell_key(self, world_key: str, method: Component | None) -> str:
        return _digest(world_key, method and self.identity(method))

    def world_key(self, world: World) -> str:
        if self.latest is None or self.latest[0] is not world:  # A record's points share a world.
            errors = {name: self.identity(error) for name, error in sorted(world.errors.items())}
            self.latest = (
                world,
                _digest(replace(world, errors={}), errors, self.identity(SIMULATOR)),
            )
        return self.latest[1]


def _score_jobs(sweeps: Sequence[Sweep], code: Fingerprints) -> dict[str, list[Scores]]:
    """Score job folders here, where the folders are, and in batches that are whole files."""
    answered: dict[str, list[Scores]] = {}
    for sweep in sorted(sweeps, key=lambda sweep: -sweep.runs):
        for point in sweep.points:
            world = point.world
            size = trials_per_file(world.scene.sensors, world.scene.snapshots)
            for method in (method for method in point.methods.values() if method.kind == "job"):
                if (key := code.cell_key(code.world_key(world), method)) not in answered:
                    batches = [range(sweep.runs)[n : n + size] for n in range(0, sweep.runs, size)]
                    answered[key] = [
                        score(method, world, world.trials(b), b.start) for b in batches
                    ]
    return answered


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _fill(
    cells: dict[str, Cell],
    answered: dict[str, list[Scores]],
    execution: Execution,
    code: Callable[[Component], str],
) -> None:
    cache = open_cache(execution)
    kept = {key for key, cell in cells.items() if may_keep(cell.parts, execution)}
    kept -= answered.keys()
    for key, cell in cells.items():
        cell.open()
        for scores in cache.read(key) if key in kept else answered.get(key, ()):
            cell.add(scores)
    cells = {key: cell for key, cell in cells.items() if key not in answered}
    total = sum(cell.runs for cell in cells.values())
    cached = sum(int(cell.done.sum()) for cell in cells.values())
    if cached:
        reused = [part for cell in cells.values() if cell.done.any() for part in cell.parts]
        names = ", ".join(sorted({part.name for part in reused if not part.is_built_in}))
        vouched = f"; cache=all reuses those of your {names}" if names else ""
        print(f"{cached:,} of {total:,} results are in the cache{vouched}", file=sys.stderr)
    if cached == total:
        return

    interval = 0.1 if sys.stderr.isatty() else 5
    with (
        run_all(_tasks(cells, execution, code), execution) as results,
        tqdm(
            total=total, initial=cached, unit=" results", mininterval=interval, smoothing=0
        ) as bar,
    ):
        for result in results:
            if kept and edited_since_import():
                kept.clear()
            for key, scores in result.items():
                cells[key].add(scores)
                if key in kept:
                    cache.write(key, scores)
                bar.update(len(scores.sinr_db))


def _tasks(
    cells: dict[str, Cell], execution: Execution, code: Callable[[Component], str]
) -> list[Task]:
    # A short run is cut finer, to give every job something to do.
    trials = sum({cell.world_key: cell.runs for cell in cells.values()}.values())
    share = max(trials // (4 * worker_count(execution)), 10)
    groups: dict[tuple[str, range], dict[str, Cell]] = defaultdict(dict)
    for key, cell in cells.items():
        size = batch_size(cell.world.scene, execution.memory_gb, len(cell.world.times))
        for indices in cell.gaps(min(size, share)):
            groups[cell.world_key, indices][key] = cell
    tasks, run_id = [], uuid.uuid4().hex
    for (_, indices), group in groups.items():
        world = next(iter(group.values())).world
        methods = {key: cell.method for key, cell in group.items()}
        used = [SIMULATOR, *world.errors.values(), *filter(None, methods.values())]
        tasks.append(Task(world, indices, methods, [(part, code(part)) for part in used], run_id))
    return tasks


def _table(sweep: Sweep, layout: list[tuple[Point, str, Cell]]) -> pd.DataFrame:
    """A row for each point, method and trial. Repeated text is held as categories."""
    runs, rows = sweep.runs, sweep.runs * len(layout)
    names = list(dict.fromkeys(name for _, name, _ in layout))
    reasons: dict[str, int] = {}
    errors = np.full(rows, -1, dtype=np.int32)
    notes: dict[str, dict[str, None]] = defaultdict(dict)
    for block, (point, name, cell) in enumerate(layout):
        for trial in np.flatnonzero(np.isnan(cell.scores.sinr_db[:runs, point.column])).tolist():
            if reason := cell.scores.failures.get(trial * cell.world.n_times + point.column):
                errors[block * runs + trial] = reasons.setdefault(reason, len(reasons))
        for note in cell.scores.warnings:
            notes[note][name] = None
    for note, sources in notes.items():
        warnings.warn(f"{', '.join(sources)}: {note}", stacklevel=1)

    def text(codes: np.ndarray, values: list[str]) -> pd.Categorical:
        return pd.Categorical.from_codes(codes, categories=pd.Index(values, dtype="string"))

    zeros = np.zeros(rows, dtype=np.int8)
    methods = np.array([names.index(name) for _, name, _ in layout], dtype=np.int16)
    columns = {
        "scenario": text(zeros, [sweep.scenario]),
        "sweep": text(zeros, [axis(sweep.key)[0]]),
        "x": np.repeat([float(point.x) for point, _, _ in layout], runs),
        "method": text(methods.repeat(runs), names),
        "trial": np.tile(np.arange(runs, dtype=np.int32), len(layout)),
        "sinr_db": np.concatenate([c.scores.sinr_db[:runs, p.column] for p, _, c in layout]),
        "error": text(errors, list(reasons)),
    }
    for name in sweep.points[0].world.metrics:
        blocks = [cell.scores.metrics[name][:runs, point.column] for point, _, cell in layout]
        columns[name] = np.concatenate(blocks)
    return pd.DataFrame(columns, copy=False)
