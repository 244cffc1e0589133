"""Every option of every method in a report, with its value and where that came from."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from experiments.config.catalogue import is_built_in_method
from experiments.simulation.components import Component
from experiments.suites.report.defaults import signature_defaults, unset_arguments
from experiments.suites.report.plan import ReportPlan
from ppbss.adapter.objects import ObjectMethod

# The timing table names the interpreter, and the text says what a method is told.
STATED_ELSEWHERE = {"matlab": ("interpreter",), "job": ("told",)}
LONGEST_LIST = 12


@dataclass(frozen=True)
class Option:
    value: Any  # in the first scenario
    text: str  # the value in words, with each scenario's if they differ
    origin: str  # "default", "set" or "tuned"


def method_options(plan: ReportPlan) -> dict[str, dict[str, Option]]:
    """The options by method and name. They include the defaults in a method's own code."""
    found: dict[str, dict[str, Option]] = {}
    for name, method in plan.tabulated[0].points[0].methods.items():
        found[name] = {}
        for key, (value, origin) in _values(plan, name, method).items():
            texts = {
                sweep.scenario: as_text(sweep.points[0].methods[name].options.get(key, value))
                for sweep in plan.tabulated
            }
            each = "; ".join(f"{text} in {scenario}" for scenario, text in texts.items())
            text = each if len({*texts.values()}) > 1 else as_text(value)
            found[name][key] = Option(value, text, origin)
    return found


def as_text(value: Any) -> str:
    """A value as it would be typed in an override. A large or opaque one is only described."""
    if isinstance(value, np.ndarray | np.generic):
        if value.size > LONGEST_LIST:
            return f"(array of {' × '.join(map(str, value.shape))})"
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.12g}"
    if isinstance(value, int | complex | str):
        return str(value)
    if isinstance(value, list | tuple):
        if len(value) > LONGEST_LIST:
            return f"(list of {len(value)})"
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {as_text(item)}" for key, item in value.items()) + "}"
    return str(getattr(value, "__name__", f"({type(value).__name__} object)"))


def _values(plan: ReportPlan, name: str, method: Component) -> dict[str, tuple[Any, str]]:
    adapter, origins = method.adapter(), plan.origins[name]
    is_ours = is_built_in_method(name, plan.config["method"][name])
    left_out = (*STATED_ELSEWHERE.get(method.kind, ()), *adapter.reading_options)
    values = {
        key: (value, origins.get(key, "set"))
        for key, value in method.options.items()
        if key not in left_out
    }
    # An object, or a partial function, holds values that were set before the run saw it.
    function = getattr(adapter, "function", None)
    preset = {*getattr(function, "keywords", ())}
    if isinstance(adapter, ObjectMethod):
        defaults = signature_defaults(type(adapter.method))
        was_object = not is_ours and (method.is_built_in or type(method) is not Component)
        for key, default in defaults.items() if was_object else ():
            if as_text(getattr(adapter.method, key, default)) != as_text(default):
                preset.add(key)
            elif origins.get(key) == "set" and key in values:
                values[key] = values[key][0], "default"
        # A default such as ${solver} takes its value from a key that the user may have set.
        for key, (value, origin) in values.items():
            if key in ("solver", "sector_deg") and origin == "default":
                values[key] = value, origin if value == defaults.get(key) else "set"
    for key, value in unset_arguments(adapter).items():
        if key not in left_out:
            values.setdefault(key, (value, "set" if key in preset else "default"))

    if method.kind == "job":
        values["call"] = "(made in a job folder)", "set"
    elif adapter.call is not None and "call" not in adapter.parameters:
        call = re.sub(r"\b(\w+)=\1(?=[,)])", r"\1", adapter.bound_call)  # R=R is shown as R.
        values["call"] = call, values.pop("call", (None, "default"))[1]
    for key in adapter.reading_options:
        is_on = getattr(adapter, key)
        if is_on or not method.is_built_in:
            origin = "tuned" if origins.get(key) == "tuned" else "set" if is_on else "default"
            values[key] = is_on, origin
    return values
