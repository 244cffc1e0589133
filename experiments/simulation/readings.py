"""Try a user's method as it is bound, and in the other ways in which its code could be meant."""

import io
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from experiments.simulation.along_record import run_method
from experiments.simulation.components import Component
from experiments.simulation.scene import Scene
from experiments.simulation.scoring import World, method_weights
from ppbss.adapter.base import Adapter, Outcome
from ppbss.adapter.calls import Call
from ppbss.adapter.faults import CannotRun, describe
from ppbss.adapter.inputs import Batch
from ppbss.adapter.job.method import is_waiting
from ppbss.linalg import abs2, unit
from ppbss.types import Complex, Mask, Real

TRIALS = 3
FAR_BETTER_DB = 6.0
# Readings within this of the best are as good, and the one with the fewest changes is advised.
AS_GOOD_DB = 1.0
# A reading is advised only if it loses less than this, or else keeps this share of
# delay-and-sum's gain toward the signal, as fixed weights do. Two bad readings differ by chance.
MOST_LOSS_DB, LEAST_GAIN = 10.0, 0.5
# A method that loses this much in every trial, and has no beam on the signal, is misread or wrong.
HOPELESS_DB = 20.0
# Of the whole array. Some faults show only with a strong signal, and some methods fail with one.
WEAK_SNR_DB, STRONG_SNR_DB, LEAST_INR_DB = 5.0, 25.0, 30.0
# Weights that differ by more than this, relative to their norm, are not the same weights.
SAME = 1e-4
# At a look of 0° the steering vector is real, which hides a wrong sign or a missing conjugate.
LEAST_LOOK_DEG = 5.0
OTHER_LOOKS_DEG = (-10.0, 10.0, -20.0, 20.0, -35.0, 35.0)


@dataclass(frozen=True)
class Reading:
    """One way to read a method's inputs and outputs, and how well it does."""

    changes: dict[str, Any]  # the options that differ from those given
    differences: tuple[str, ...]  # the same, in words
    loss_db: Real  # (scenes, trials), against the optimum; infinite where it failed
    is_plausible: Mask  # (scenes,): whether it loses little, or has its beam on the signal
    is_fixed: bool  # whether its weights are the same in every trial


@dataclass
class Finding:
    """What the check of one method found."""

    call: str  # as it is bound
    readings: list[Reading] = field(default_factory=list)  # the first is as bound
    outputs: list[tuple[str, str]] = field(default_factory=list)  # each one's call and shape
    failure: str = ""  # the first trial's, if every trial failed
    has_history: bool = False
    keeps_state: bool = False
    is_repeatable: bool = True
    is_causal: bool = True  # whether each column of its history ignores the later snapshots
    may_lose_much: bool = False  # whether a large loss is no sign of wrong inputs
    # What in its signature suggests another call that gives other weights, and that call's options.
    hints: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    call_to_try: str = ""  # if every trial failed

    @property
    def is_hopeless(self) -> bool:
        """Whether as bound it fails, or loses much in every trial with no beam on the signal."""
        given = self.readings[0]
        return bool((given.loss_db > HOPELESS_DB).all() and not given.is_plausible.any())

    @property
    def better(self) -> tuple[Reading, int] | None:
        """The simplest reading that is far better in each trial of a scene, and that scene.

        It must be as good as the given reading in the first scene, where every method can do well,
        unless that is implausible there, as when the code has the scene's look built in. If the
        given reading fails and none is plausible, it is the simplest that runs.
        """
        given, *others = self.readings
        limit = given.loss_db[0].mean() + AS_GOOD_DB
        others = [r for r in others if r.loss_db[0].mean() <= limit or not given.is_plausible[0]]
        for scene, losses in enumerate(given.loss_db):
            with np.errstate(invalid="ignore"):
                found = [
                    other
                    for other in others
                    if other.is_plausible[scene]
                    # Any smooth output has its beam on a signal near broadside.
                    if other.is_fixed or other.loss_db[scene].mean() < HOPELESS_DB
                    if (losses - other.loss_db[scene] > FAR_BETTER_DB).all()
                ]
            if found:
                best = min(other.loss_db[scene].mean() for other in found)
                good = [r for r in found if r.loss_db[scene].mean() <= best + AS_GOOD_DB]
                # A fault that this scene hides may show in the other.
                least = min(r.loss_db.mean(axis=1).sum() for r in good)
                good = [r for r in good if r.loss_db.mean(axis=1).sum() <= least + FAR_BETTER_DB]
                return min(good, key=lambda reading: len(reading.differences)), scene
        for scene in range(len(given.loss_db)) if self.failure else ():
            if running := [r for r in others if np.isfinite(r.loss_db[scene]).all()]:
                ranks = [(len(r.differences), r.loss_db[scene].mean()) for r in running]
                return running[ranks.index(min(ranks))], scene
        return None


def easy_worlds(scene: Scene, seed: int) -> list[World]:
    """The scene with no errors, where any beamformer does well if it is read rightly.

    The first world has a weak signal, and a look that is not 0°. The second has a strong signal,
    and the scene's own look.
    """
    scene = replace(scene, snapshots=min(scene.window or scene.snapshots, scene.snapshots))
    array, per_sensor_db = scene.array, 0 if scene.unit_norm else 10 * np.log10(scene.sensors)
    inr_db = [max(level, LEAST_INR_DB - per_sensor_db) for level in np.ravel(scene.inr_db)]
    easy = replace(scene, inr_db=inr_db, sir_db=None, signal_free=False)

    def room(look: float) -> float:
        return min([20.0, *(abs(float(array.difference(look, a))) for a in scene.interferers)])

    moved = scene.look if abs(scene.look) >= LEAST_LOOK_DEG else max(OTHER_LOOKS_DEG, key=room)
    return [
        World(replace(easy, look=look, snr_db=snr_db - per_sensor_db), {}, "all", seed)
        for look, snr_db in ((moved, WEAK_SNR_DB), (scene.look, STRONG_SNR_DB))
    ]


def examine(
    method: Component,
    worlds: Sequence[World],
    seconds: float = np.inf,
    neighbours: Sequence[World] = (),
) -> Finding:
    """Try a method on a few trials of each world. After `seconds`, no further reading is begun.

    `neighbours` are the run's other worlds, from which the method must carry nothing over.
    """
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        adapter, probe = method.adapter(), _Probe(worlds)
        outcomes = probe.outcomes(adapter)
        finding = Finding(adapter.bound_call)
        if all(len(outcome.errors) == TRIALS for outcome in outcomes):
            finding.failure = outcomes[0].reasons(method.module)[0]
            finding.call_to_try = adapter.call_to_try(finding.failure)
        finding.has_history = any(outcome.history is not None for outcome in outcomes)
        _, n_sensors, n_snapshots = probe.batches[0].x.shape
        is_trained = finding.has_history or "reference" in adapter.inputs
        is_fixed = _is_fixed(outcomes[0].weights)
        # A class's arguments are fixed, so it cannot have been given the wrong inputs.
        is_class = method.kind == "python" and adapter.call is None
        finding.may_lose_much = is_fixed or is_trained or is_class or n_snapshots < 2 * n_sensors
        deadline = time.monotonic() + seconds
        if method.kind != "job" and not finding.failure:
            _find_state(finding, method, probe.batches, outcomes[0], neighbours)
            adapter = method.adapter()  # Its file has been loaded afresh.
        if finding.keeps_state:
            probe.with_state = replace(method, keeps_state=True)
            outcomes = probe.outcomes(adapter)
        finding.readings = probe.readings(adapter, outcomes, {}, ())
        finding.readings += probe.other_sign(adapter, {}, ())
        # A job folder would need one more round for this, so only `ppbss check` asks it.
        if finding.has_history and not is_waiting() and (method.kind != "job" or seconds == np.inf):
            finding.is_causal = not finding.is_repeatable or _is_causal(method, probe.batches[0])
        # Inputs of other shapes could stay in the state of code that cannot be loaded afresh.
        if is_waiting() or not (finding.is_repeatable or method.can_reload):
            return finding
        finding.hints = [*_telling_hints(adapter, probe, outcomes[0])]
        if seconds < np.inf and (finding.readings[0].loss_db < FAR_BETTER_DB).all():
            return finding  # No reading can be far better.
        for call, differences in _other_calls(adapter, probe.batches[0], finding):
            if time.monotonic() > deadline:
                break
            with suppress(ValueError):  # This call cannot hold the method's options.
                changes = {"call": str(call).removeprefix("w = ")}
                other = adapter.with_options(**changes)
                finding.readings += probe.readings(
                    other, probe.outcomes(other), changes, differences
                )
                finding.readings += probe.other_sign(other, changes, differences)
    return finding


def first_failure(cases: Sequence[tuple[Component, World]], runs: int) -> str:
    """The first reason, if each method fails on all the first `runs` trials of its world."""
    reason = ""
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        for trial, (method, world) in product(range(runs), cases):
            batch = world.batch(world.trials(range(trial, trial + 1)), trial)
            _, reasons = method_weights(method, world, batch)
            if len(reasons) < world.n_times:
                return ""
            reason = reason or reasons[0, world.n_times - 1]
    return reason


class _Probe:
    """The few trials of each world, and the scoring of weights on them."""

    def __init__(self, worlds: Sequence[World]) -> None:
        self.with_state: Component | None = None  # a method that must start afresh for each trial
        self.trials = [world.trials(range(TRIALS)) for world in worlds]
        self.batches = [
            replace(world.batch(trials), wants_history=True)
            for world, trials in zip(worlds, self.trials, strict=True)
        ]

    def outcomes(self, adapter: Adapter) -> list[Outcome]:
        if method := self.with_state:
            method = replace(method, options=method.options | adapter.options)
            return [run_method(method, batch) for batch in self.batches]
        # The scene's own look goes first, as code that cannot be reloaded may keep its first look.
        return [adapter.run(batch) for batch in self.batches[::-1]][::-1]

    def readings(
        self,
        adapter: Adapter,
        outcomes: list[Outcome],
        changes: dict[str, Any],
        differences: tuple[str, ...],
    ) -> list[Reading]:
        """The reading that gave these outcomes, and its conjugate, which needs no call."""
        weights = [outcome.weights for outcome in outcomes]
        readings = [Reading(changes, differences, *self._scores(weights))]
        if "conjugate_weights" in adapter.reading_options:
            changes = changes | {"conjugate_weights": not adapter.conjugate_weights}
            scores = self._scores([rows.conj() for rows in weights])
            readings.append(
                Reading(changes, (*differences, "the conjugate of its output"), *scores)
            )
        return readings

    def other_sign(
        self, adapter: Adapter, changes: dict[str, Any], differences: tuple[str, ...]
    ) -> list[Reading]:
        if "opposite_sign" not in adapter.reading_options:
            return []
        flipped = {"opposite_sign": not adapter.opposite_sign}
        other = adapter.with_options(**flipped)
        differences += ("the other sign of the steering vectors' phase",)
        return self.readings(other, self.outcomes(other), changes | flipped, differences)

    def _scores(self, weights: list[Complex]) -> tuple[Real, Mask, bool]:
        losses, gains = [], []
        for trials, rows in zip(self.trials, weights, strict=True):
            losses.append(trials.optimal_db() - trials.sinr_db(rows))
            gains.append(abs2(np.vecdot(_unit(rows), trials.steering[:, 0])).mean())
        loss_db = np.where(np.isnan(losses), np.inf, losses)
        is_plausible = (loss_db.mean(axis=1) < MOST_LOSS_DB) | (np.array(gains) > LEAST_GAIN)
        return loss_db, is_plausible, _is_fixed(weights[0])


def _telling_hints(
    adapter: Adapter, probe: _Probe, outcome: Outcome
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The adapter's hints whose calls run, and give other weights than `outcome` has."""
    for words, changes in adapter.hints():
        with suppress(ValueError):  # This call cannot hold the method's options.
            other = probe.outcomes(adapter.with_options(**changes))[0]
            if not (other.errors or _are_same(other.weights, outcome.weights)):
                yield words, changes


def _other_calls(
    adapter: Adapter, batch: Batch, finding: Finding
) -> Iterator[tuple[Call, tuple[str, ...]]]:
    """Each call that takes another output, or gives an input in another form, and gets weights.

    The outputs of the call as it is bound are noted in `finding`.
    """
    given = adapter.call
    for form, differences in _forms(adapter, finding):
        outputs = form.every_output(batch)
        for number, (own, output) in enumerate(outputs, 1):
            if form is adapter:
                finding.outputs.append((str(own or adapter.bound_call), _shape_text(output)))
            has_sensors = batch.array.n_sensors in getattr(output, "shape", ())
            if own and has_sensors and str(own) != str(given):
                is_chosen = form.call and (own.expression, own.position) == (
                    form.call.expression,
                    form.call.position,
                )
                if not is_chosen:
                    yield own, (*differences, f"its output {number}")
                elif differences:
                    yield own, differences


def _forms(adapter: Adapter, finding: Finding) -> Iterator[tuple[Adapter, tuple[str, ...]]]:
    """The method as it is bound, and with one input changed. Then two, if it does badly."""
    tried = {str(adapter.call)}

    def changed(form: Adapter, made: tuple[str, ...]) -> Iterator[tuple[Adapter, tuple[str, ...]]]:
        for call, description in _other_forms(form, finding.is_hopeless):
            if str(call) not in tried and description not in made:
                tried.add(str(call))
                with suppress(ValueError):  # This call cannot hold the method's options.
                    yield form.with_options(call=str(call)), (*made, description)

    yield adapter, ()
    singles = [*changed(adapter, ())]
    yield from singles
    if finding.readings[0].loss_db[0].mean() > FAR_BETTER_DB:
        for single in singles:
            yield from changed(*single)


def _other_forms(adapter: Adapter, is_hopeless: bool) -> Iterator[tuple[Call, str]]:
    """Each call that gives the function its inputs in another way, and that way in words."""
    if (given := adapter.call) is None:
        return
    if (
        "call" not in adapter.options
        and (full := given.filling_defaults(adapter.parameters)) != given
    ):
        yield full, "inputs in place of its defaults"
    for name, expression, description in given.syntax.forms:
        # Code for snapshots also runs on a covariance, as another method that may be the better.
        if expression == "R" and not is_hopeless:
            continue
        if name in adapter.inputs and expression not in adapter.inputs:
            yield given.substituted({name: expression}), description


def _find_state(
    finding: Finding,
    method: Component,
    batches: list[Batch],
    outcome: Outcome,
    neighbours: Sequence[World],
) -> None:
    """Note whether a trial's weights depend on the calls before it, or on chance.

    `outcome` is that of the first batch, which was run after the other.
    """
    last, own = (batch.part(slice(TRIALS - 1, TRIALS)) for batch in batches)

    def alone(trial: Batch) -> Complex:
        return method.adapter(afresh=True).run(trial).weights

    def carries_over(world: World) -> bool:
        alone(world.batch(world.trials(range(1))))
        return not _are_same(method.adapter().run(own).weights, alone(own))

    first = alone(last)
    # MATLAB's variables are cleared before each batch, and a batch has one world.
    others = neighbours if method.kind == "python" else ()
    if not _are_same(first, outcome.weights[-1:]) or any(map(carries_over, others)):
        finding.is_repeatable = _are_same(first, alone(last))
        finding.keeps_state = finding.is_repeatable


def _is_causal(method: Component, batch: Batch) -> bool:
    """Whether a history's first half stays as it is when the second half of the record changes."""
    first, half = batch.part(slice(1)), batch.x.shape[-1] // 2
    changed = replace(
        first, x=np.concatenate([first.x[..., :half], 2 * batch.x[1:2, :, half:]], -1)
    )
    before, after = (method.adapter(afresh=True).run(trial).history for trial in (first, changed))
    return before is None or after is None or _are_same(before[0, :half], after[0, :half])


def _is_fixed(weights: Complex) -> bool:
    return _are_same(weights, weights[:1])


def _are_same(first: Complex, second: Complex) -> bool:
    return np.allclose(_unit(first), _unit(second), rtol=0, atol=SAME, equal_nan=True)


def _unit(rows: Complex) -> Complex:
    with np.errstate(invalid="ignore"):
        return unit(rows / np.abs(rows).max(axis=-1, keepdims=True))


def _shape_text(output: Complex | BaseException) -> str:
    if isinstance(output, CannotRun):
        return str(output)
    if isinstance(output, BaseException):
        return describe(output)
    return " by ".join(map(str, output.shape)) if output.size != 1 else "one number"
