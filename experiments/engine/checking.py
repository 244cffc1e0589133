"""The check that a run makes of users' methods before any work. It never changes a reading."""

import shlex
import sys
import uuid
import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from experiments.engine.settings import Execution, Point, Sweep
from experiments.engine.tasks import Task, run_task
from experiments.engine.workers import run_all
from experiments.simulation.components import Component
from experiments.simulation.readings import Finding, easy_worlds, examine, first_failure
from experiments.simulation.scene import Scene
from experiments.simulation.scoring import World
from ppbss.adapter.faults import CannotRun
from ppbss.adapter.job.method import is_waiting

# A slow method is tried in fewer readings. `ppbss check` tries them all.
SECONDS = 1.0
# A method has failed throughout if it fails on so many trials at each of so many points.
FAILED_TRIALS, FAILED_POINTS = 10, 4


def check_methods(
    sweeps: Sequence[Sweep],
    execution: Execution,
    fingerprint: Callable[[Component], str],
    with_jobs: bool,
) -> None:
    """Print how each user's method is called, and warn if it seems to be meant otherwise.

    Each is then marked in the sweeps' points as checked, and as keeping state if it does. One that
    fails on every trial is refused if it is in a sweep's `must_work`.
    """
    uses: dict[str, list[Point]] = {}
    every = [point for sweep in sweeps for point in sweep.points]
    known = {name: m for point in every for name, m in point.methods.items() if m.is_checked}
    for point in every:
        for name, method in point.methods.items():
            if name in known:  # A sweep may have been added since an earlier check.
                point.methods[name] = _marked(method, known[name])
            elif not method.is_built_in and (with_jobs or method.kind != "job"):
                uses.setdefault(name, []).append(point)
    runs = min([FAILED_TRIALS, *(sweep.runs for sweep in sweeps)])
    results: dict[str, tuple[Finding, str]] = {}
    tasks, run_id = [], uuid.uuid4().hex
    for name, points in uses.items():
        # The last point of a sweep has the most snapshots or sensors.
        point = max(points[::-1], key=lambda point: point.world.scene.snapshots)
        method = point.methods[name]
        spread = sorted({*np.linspace(0, len(points) - 1, FAILED_POINTS).astype(int).tolist()})
        cases = [(points[n].methods[name], points[n].world) for n in spread]
        neighbours = _neighbours(point.world.scene, [other.world.scene for other in points])
        work = partial(_check, name, method, point.world, neighbours, cases, runs)
        parts = [method, *point.world.errors.values()]
        task = Task(point.world, range(0), {}, [(p, fingerprint(p)) for p in parts], run_id, work)
        if method.kind == "job":  # Its folder is on this machine.
            results |= run_task(task)
        else:
            tasks.append(task)
    if is_waiting():
        return
    if tasks:
        with run_all(tasks, execution) as finished:
            for result in finished:
                results |= result
    for name, points in uses.items():
        finding, failure = results[name]
        if failure and any(name in sweep.must_work for sweep in sweeps):
            raise CannotRun(failure_text(name, finding, failure))
        print(f"{name}: {finding.call}", file=sys.stderr)
        notes = [failure_text(name, finding, failure)] if failure else doubts(name, finding)
        for note in notes:
            warnings.warn(note, stacklevel=1)
        for point in points:
            point.methods[name] = _marked(point.methods[name], finding)


def sweep_flags(name: str, changes: dict[str, Any]) -> str:
    """The flags that make these changes to the method `name`, quoted for a shell."""
    words = []
    for key, value in changes.items():
        is_call = key == "call"
        words += (
            ["--call", f"{name}={value}"]
            if is_call
            else [f"+method.{name}.{key}={str(value).lower()}"]
        )
    return " ".join(map(quoted, words))


def quoted(word: str) -> str:
    """A word as a shell takes it. Double quotes keep MATLAB's transposes readable."""
    if "'" in word and not set(word) & set('"$`\\!'):
        return f'"{word}"'
    return shlex.quote(word)


def doubts(
    name: str, finding: Finding, flags: Callable[[str, dict[str, Any]], str] = sweep_flags
) -> list[str]:
    """What to warn of, for a method that runs."""
    notes = []
    if not finding.failure and (better := finding.better):
        reading, scene = better
        given, other = (r.loss_db[scene].mean() for r in (finding.readings[0], reading))
        as_given = f"loses {given:.1f} dB" if np.isfinite(given) else "fails"
        notes.append(
            f"{name} is called as {finding.call}, and does far better with "
            f"{' and '.join(reading.differences)}: in an error-free scene it then loses "
            f"{other:.1f} dB, where it now {as_given}. If its code is meant that way, add "
            f"{flags(name, reading.changes)}"
        )
    elif finding.is_hopeless and not (finding.failure or finding.may_lose_much):
        notes.append(
            f"{name} is called as {finding.call}, and loses "
            f"{np.median(finding.readings[0].loss_db[0]):.0f} dB in an error-free scene with a "
            "weak signal, so it may be getting the wrong inputs; see what each argument gets with "
            "ppbss check"
        )
    advised = finding.better[0].changes if finding.better else {}
    notes += [
        f"{name} is called as {finding.call}: {words}. If that is a mistake, add "
        f"{flags(name, changes)}; if not, write out the call with --call"
        for words, changes in finding.hints
        if not changes.items() <= advised.items()
    ]
    return notes + cautions(name, finding)


def cautions(name: str, finding: Finding) -> list[str]:
    """What to warn of, however the method is read."""
    notes = []
    if not (finding.is_causal or finding.better):  # A misread output is no history at all.
        notes.append(
            f"{name} returns a history whose columns depend on later snapshots, so it shows "
            "weights that no receiver could have had at that time; compute column k from the "
            "first k snapshots alone"
        )
    if not finding.is_repeatable:
        notes.append(
            f"{name} gave different weights for the same trial, so its results cannot be repeated; "
            "it keeps state outside its own files, or has a generator that the seed cannot reach, "
            "such as default_rng() with no argument"
        )
    return notes


def failure_text(name: str, finding: Finding, failure: str) -> str:
    """What to say of a method that fails on every trial."""
    text = f"{name} fails on every trial that was tried, when called as {finding.call}: {failure}"
    if finding.hints:
        words, changes = finding.hints[0]
        return f"{text}. It may be misread, as {words}: try {sweep_flags(name, changes)}"
    if better := finding.better:
        reading = better[0]
        return (
            f"{text}. It runs with {' and '.join(reading.differences)}: add "
            f"{sweep_flags(name, reading.changes)}"
        )
    if finding.call_to_try:
        return f"{text}. Try {sweep_flags(name, {'call': finding.call_to_try})}"
    return text


def _marked(method: Component, found: Finding | Component) -> Component:
    """The method with what the check has found about it."""
    return replace(
        method, is_checked=True, keeps_state=found.keeps_state, has_history=found.has_history
    )


def _neighbours(scene: Scene, scenes: Sequence[Scene]) -> list[Scene]:
    """For each setting that the run varies, a scene in which it differs.

    Powers are left out, since the check's own two scenes differ in them.
    """
    names = {field.name for field in fields(Scene)} - {"snr_db", "inr_db", "sir_db"}
    found = {n: s for s in scenes[::-1] for n in names if getattr(s, n) != getattr(scene, n)}
    return [*{id(other): other for other in found.values()}.values()]


def _check(
    name: str,
    method: Component,
    world: World,
    neighbours: list[Scene],
    cases: list[tuple[Component, World]],
    runs: int,
) -> dict[str, tuple[Finding, str]]:
    """The finding, and the first reason if the method fails on the run's own trials too."""
    others = [easy_worlds(scene, world.seed)[1] for scene in neighbours]
    finding = examine(method, easy_worlds(world.scene, world.seed), SECONDS, others)
    failure = ""
    if finding.failure and not is_waiting():
        failure = first_failure(cases, runs)
    return {name: (finding, failure)}
