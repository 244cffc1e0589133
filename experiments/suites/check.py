"""`ppbss check`: how a user's method is called, how well it does, and which flags it needs."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from experiments.config.composer import Composer
from experiments.config.loading import to_plain
from experiments.config.overrides import key_of
from experiments.config.planning import plan_world
from experiments.engine.checking import cautions, quoted, sweep_flags
from experiments.simulation.components import Component
from experiments.simulation.readings import TRIALS, Finding, Reading, easy_worlds, examine
from experiments.simulation.scoring import World
from ppbss.adapter.arguments import UnfilledArguments, spelt_input
from ppbss.adapter.base import READING_OPTIONS, Adapter
from ppbss.adapter.inputs import INPUTS, OF_EACH_TRIAL
from ppbss.adapter.job.method import gathering
from ppbss.adapter.matlab.method import JOB_ADVICE

# A beamformer that loses this much more than diagonal loading, in an easy scene, is suspect.
SUSPECT_DB = 10.0


def check(composer: Composer, overrides: Sequence[str], name: str, source: str) -> tuple[str, str]:
    """The page to print for the added method `name`, and the reason if it cannot run as given."""
    config = composer.compose(overrides)
    world = plan_world(config, {})
    worlds = easy_worlds(world.scene, world.seed)
    entry = to_plain(config.method[name])
    try:
        method = Component.from_config(f"method.{name}", entry, "weights")
    except ValueError as error:
        if not isinstance(blanks := error.__cause__, UnfilledArguments):
            raise
        flags = _flags(name, source, overrides, entry, {"call": blanks.call})
        failure = f"{source} needs a --call, as {', '.join(blanks.names)} cannot be filled by name"
        return _blanks_page(name, flags), failure
    with gathering():
        finding = examine(method, worlds)
    loaded = to_plain(Composer().compose([]).method["loaded"])
    yardstick = examine(Component.from_config("loaded", loaded, "weights"), worlds, 0).readings[0]
    adapter, better = method.adapter(), finding.better
    advised, scene = better or (finding.readings[0], 0)
    parts = [
        f"{name}: {finding.call}",
        _table("Arguments", _arguments(adapter, worlds[0])),
        _table("Outputs", finding.outputs),
        _losses(finding, advised, yardstick, worlds[scene], scene),
        *_remarks(name, adapter, finding),
    ]
    if finding.call_to_try and not better:
        flags = _flags(name, source, overrides, entry, {"call": finding.call_to_try})
        failure = f"{name} fails on every trial, and needs a --call: {finding.failure}"
        return _blanks_page(name, flags), failure
    # A default that the code has is surer than a loss, and a loss surer than an output's name.
    hinted = {key: value for _, changes in finding.hints for key, value in changes.items()}
    is_rebound = bool(hinted.keys() - {"call"})
    if is_rebound or (hinted and not better):
        parts += [f"It may be misread: {words}." for words, _ in finding.hints]
        changes = {key: v for key, v in hinted.items() if not (is_rebound and key == "call")}
        flags = _flags(name, source, overrides, entry, changes)
        parts.append(f"If it is, run ppbss check again with these flags:\n  {flags}")
        return "\n\n".join(parts), finding.failure and f"{name} fails as it is given"
    if finding.failure and not better:
        parts.append(_table("A --call may use these inputs", [*INPUTS.items()]))
        return "\n\n".join(parts), f"{name} fails on every trial: {finding.failure}"
    if advised.loss_db[scene].mean() > yardstick.loss_db[scene].mean() + SUSPECT_DB:
        parts.append(
            "In its best reading it loses far more than diagonal loading. That is right for fixed "
            "weights, or a method that converges slowly. For any other, compare each argument "
            "above with its code."
        )
    parts.append(f"Use these flags:\n  {_flags(name, source, overrides, entry, advised.changes)}")
    failure = (
        f"{name} fails as it is given, and runs with the flags above" if finding.failure else ""
    )
    return "\n\n".join(parts), failure


def _blanks_page(name: str, flags: str) -> str:
    return "\n\n".join(
        [
            _table("A --call may use these inputs", [*INPUTS.items()]),
            "It may also use numbers, expressions such as 0:L-1 in MATLAB or np.arange(L) in "
            f"Python, and options (+method.{name}.KEY=VALUE).",
            f"Fill in any <blank>, and run ppbss check again with these flags:\n  {flags}",
        ]
    )


def _arguments(adapter: Adapter, world: World) -> list[tuple[str, ...]]:
    """Each argument's name, what it got, and what that is."""
    values = world.batch(world.trials(range(1))).values(adapter.inputs)

    rows: list[tuple[str, ...]] = []

    def meaning(text: str) -> str:
        if text not in values:
            return f"the option, {adapter.options[text]!r}" if text in adapter.options else ""
        value = values[text][0] if text in OF_EACH_TRIAL else values[text]
        if text == "array":
            return INPUTS[text]
        shown = " by ".join(map(str, np.shape(value))) if np.ndim(value) else f"{value:g}"
        return f"{INPUTS[text]} ({value.tolist() if text == 'interferers' else shown})"

    callee, texts = adapter.call.arguments if adapter.call else ("", [])
    if callee.rpartition(".")[2] != adapter.name:
        return [(name, "", meaning(name)) for name in adapter.inputs]
    given = {}
    for number, text in enumerate(texts):
        if keyword := re.fullmatch(r"(\w+)\s*=(?!=)\s*(.*)", text, re.S):
            given[keyword[1]] = keyword[2]
        else:
            names = adapter.parameters
            given[names[number] if number < len(names) else f"argument {number + 1}"] = text
    for name in dict.fromkeys([*adapter.parameters, *given]):
        if name in given:
            rows.append((name, f"= {given[name]}", meaning(given[name])))
        else:
            usual = spelt_input(name)
            rows.append(
                (name, "keeps its default", f"a --call can give it {usual}" if usual else "")
            )
    return rows


def _losses(
    finding: Finding, advised: Reading, yardstick: Reading, world: World, scene: int
) -> str:
    def loss(reading: Reading) -> str:
        value = reading.loss_db[scene].mean()
        return f"{value:5.1f} dB" if np.isfinite(value) else "   fails"

    given, *others = finding.readings
    rows: list[tuple[str, ...]]
    rows = [("as it is called", loss(given)), ("diagonal loading (loaded)", loss(yardstick))]
    rows += [
        (
            f"with {' and '.join(other.differences)}",
            loss(other),
            "far better" if other is advised else "",
        )
        for other in others
        if other is advised or (len(other.differences) == 1 and np.isfinite(other.loss_db).any())
    ]
    title = (
        f"Loss against the optimum, over {TRIALS} trials with a look of {world.scene.look:g} "
        f"degrees, an SNR of {world.scene.snr_db:.0f} dB and no errors"
    )
    return _table(title, rows)


def _remarks(name: str, adapter: Adapter, finding: Finding) -> list[str]:
    remarks = cautions(name, finding)
    if finding.failure:
        remarks.append(f"As it is called, it fails with {finding.failure}")
    if re.search("undefined|not found|not implemented|not installed", finding.failure):
        remarks.append(
            "If the missing function is in another folder, start the --call with "
            f"addpath('FOLDER'); if it is in a MATLAB toolbox, {JOB_ADVICE}."
        )
    if adapter.told:
        remarks.append(
            f"It is told {', '.join(adapter.told)}. A report says so, and the boards and "
            "recordings have no told inputs."
        )
    if finding.has_history:
        remarks.append("It returns a history of weights, with a column for each snapshot.")
    if finding.keeps_state:
        remarks.append("It keeps state between calls, so a run starts it afresh for each trial.")
    return remarks


def _flags(
    name: str, source: str, overrides: Sequence[str], entry: dict[str, Any], changes: dict[str, Any]
) -> str:
    """Everything that a run needs for this method: the flags that were given, and the changes."""
    reading = {key: entry.get(key) for key in ("call", *READING_OPTIONS)} | changes
    keys = {f"method.{name}.{key}" for key in reading}
    own = [
        o for o in overrides if key_of(o).startswith(f"method.{name}.") and key_of(o) not in keys
    ]
    words = [
        f"--method {quoted(f'{name}={source}')}",
        sweep_flags(name, {key: value for key, value in reading.items() if value}),
        *map(quoted, own),
    ]
    return " ".join(filter(None, words))


def _table(title: str, rows: Sequence[tuple[str, ...]]) -> str:
    """The rows under a title, with their first two columns aligned."""
    widths = [max((len(row[column]) for row in rows), default=0) for column in (0, 1)]
    lines = [
        f"  {row[0]:<{widths[0]}}  {row[1]:<{widths[1]}}  {''.join(row[2:])}".rstrip()
        for row in rows
    ]
    return "\n".join([f"{title}:", *(lines or ["  none"])])
