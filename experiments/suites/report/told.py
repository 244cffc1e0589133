"""The sentences that say what each method was told of the scene, by any route."""

import re
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from experiments.config.truth import DIRECTIONS, NUMBER
from experiments.simulation.components import Component
from experiments.suites.report.options import Option
from experiments.suites.report.plan import ReportPlan
from experiments.views.latex import angles, code, escape, listing, number
from ppbss.adapter.arguments import spelt_input

INPUTS = {
    "n_interferers": NUMBER,
    "interferers": DIRECTIONS,
    "noise_power": "the nominal noise power",
    "reference": "the waveform of the desired signal",
}


def told(
    plan: ReportPlan, labels: Mapping[str, str], options: Mapping[str, Mapping[str, Option]]
) -> list[str]:
    """Sentences of LaTeX. Methods that were told the same thing share one."""
    point = plan.tabulated[0].points[0]
    facts: dict[str, list[str]] = {}
    others = []
    for name, label in labels.items():
        method, own = point.methods[name], [r for r in plan.references if r.method == name]
        given = [INPUTS[key] for key in method.adapter().told]
        for fact in dict.fromkeys(given + [r.fact for r in own if r.is_exact]):
            facts.setdefault(fact, []).append(escape(label))
        for option in dict.fromkeys(r.option for r in own if not r.is_exact):
            sources = listing([*dict.fromkeys(r.fact for r in own if r.option == option)])
            others.append(
                f"For {escape(label)}, the option {code(option)} is computed from {sources}."
            )
        linked = {reference.option for reference in own}
        typed = {key: o.value for key, o in options[name].items() if key not in linked}
        for words in dict.fromkeys(_typed(method, typed, point.world.scene.interferers)):
            others.append(f"{escape(label)} {words}.")
    shared = [
        f"{listing(names)} {'are' if len(names) > 1 else 'is'} given {fact}."
        for fact, names in facts.items()
    ]
    return shared + others


def _typed(method: Component, values: Mapping[str, Any], true: Sequence[float]) -> Iterator[str]:
    """What the fixed values of a method's options say of the scene. They follow no sweep."""
    for key, value in values.items():
        meaning = "interferers" if method.is_built_in and key == "directions" else spelt_input(key)
        for numbers, is_list in _numbers_in(value):
            are_true = bool(true) and sorted(numbers) == sorted(true)
            if numbers and (meaning == "interferers" or (is_list and are_true)):
                yield _directions(numbers, true)
            elif meaning == "n_interferers" and len(numbers) == 1:
                count = f"${number(numbers[0])}$"
                if numbers[0] == len(true):
                    yield f"is given {NUMBER}, fixed at {count}"
                else:
                    yield f"assumes that {NUMBER} is {count}, whereas the scene has ${len(true)}$"
            elif meaning == "noise_power" and len(numbers) == 1:
                power = f"${number(numbers[0])}$"
                if numbers[0] == 1:
                    yield f"is given {INPUTS[meaning]}, fixed at {power}"
                else:
                    yield f"assumes a noise power of {power}, whereas the nominal one is $1$"


def _directions(typed: Sequence[float], true: Sequence[float]) -> str:
    if sorted(typed) == sorted(true):
        return f"is given {DIRECTIONS}, fixed at {angles(typed)}"
    actual = f"it is simulated at {angles(true)}" if true else "none is simulated"
    return f"assumes that interference arrives from {angles(typed)}, whereas {actual}"


def _numbers_in(value: Any) -> Iterator[tuple[list[float], bool]]:
    """Each number or list of numbers in a value, and whether it is a list.

    Text is searched, since a call or a MATLAB default may hold a list.
    """
    value = value.tolist() if isinstance(value, np.ndarray) and value.ndim == 1 else value
    if isinstance(value, str):
        numeral = r"[-+]?\d+(?:\.\d*)?"
        if re.fullmatch(numeral, value):
            yield [float(value)], False
        for found in re.findall(rf"\[\s*({numeral}(?:[\s,;]+{numeral})*)\s*\]", value):
            yield [*map(float, re.findall(numeral, found))], True
    elif isinstance(value, Real) and not isinstance(value, bool):
        yield [float(value)], False
    elif isinstance(value, list | tuple) and all(isinstance(item, Real) for item in value):
        yield [*map(float, value)], True
    elif isinstance(value, list | tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from (found for found in _numbers_in(item) if found[1])
