"""Which of the methods' options are computed from the truth of a scene.

A reference such as `${scene.interferers}` may pass through other keys and resolvers. So each true
value is changed in turn, and the options that change with it are noted.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from omegaconf import DictConfig

from experiments.config.loading import readable_errors, to_plain, unresolved

NUMBER = "the number of interferers"
DIRECTIONS = "the nominal directions of the interferers"
# The keys of `scene` that a receiver does not know, but for the interferers.
UNKNOWN_TO_A_RECEIVER = {
    "snr_db": "the SNR",
    "inr_db": "the INR",
    "sir_db": "the SIR",
    "waveform": "the modulation of the desired signal",
    "interferer_waveform": "the modulation of the interferers",
    "signal_free": "the presence of the desired signal in the snapshots",
}


@dataclass(frozen=True)
class Reference:
    """An option that follows a true value."""

    method: str
    option: str
    fact: str  # the true value, in words
    is_exact: bool  # whether the option is that value itself, and not one computed from it


def references(config: DictConfig, methods: Collection[str]) -> list[Reference]:
    """The references of these methods in one scenario's config, which is left as it was."""
    entries = unresolved(config.method)
    linked = [(n, key) for n in methods for key, v in entries[n].items() if "${" in str(v)]

    def value(name: str, option: str) -> Any:
        with readable_errors():
            return to_plain(config.method[name][option])

    def has_moved(name: str, option: str) -> bool:
        try:
            return bool(value(name, option) != before[name, option])
        except ValueError:  # A resolver has refused the changed value, and so has read it.
            return True

    before = {place: value(*place) for place in linked}
    with readable_errors():
        changes = [*_changes(config)]
    found: list[Reference] = []
    for fact, true, node, key, changed in changes:
        written = unresolved(node)
        node[key] = changed
        moved = [place for place in linked if has_moved(*place)]
        node[key] = written[key]
        # The directions include their number.
        known = [(r.method, r.option) for r in found if (r.fact, fact) == (DIRECTIONS, NUMBER)]
        found += [Reference(*at, fact, before[at] == true) for at in moved if at not in known]
    return found


def _changes(config: DictConfig) -> Iterator[tuple[str, Any, DictConfig, str, Any]]:
    """Each fact in words, its value, the node and key that hold it, and another value for them."""
    scene, angles = config.scene, to_plain(config.scene.interferers)
    if isinstance(angles, list):
        yield DIRECTIONS, angles, scene, "interferers", _other(angles)
        yield NUMBER, len(angles), scene, "interferers", [*angles, 1.0]
    places = [(fact, scene, key) for key, fact in UNKNOWN_TO_A_RECEIVER.items() if key in scene]
    places.append(("the name of the scenario", config.scenario, "name"))
    for error in config.scenario.errors.values():
        places += [("a parameter of the errors", error, key) for key in error if key != "_target_"]
    for fact, node, key in places:
        true = to_plain(node[key])
        yield fact, true, node, key, _other(true)


def _other(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_other, value)]
    if isinstance(value, bool):
        return not value
    if isinstance(value, int | float):
        return value + 1
    return f"{value}_" if isinstance(value, str) else value
