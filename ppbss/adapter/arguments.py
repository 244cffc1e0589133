"""Which argument of a user's function gets which input or option."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ppbss.adapter.inputs import INPUTS
from ppbss.checks import unknown

# These names are filled in any case, even where the argument has a default.
PLAIN_NAMES = {"x": "X", "r": "R", "a": "a", "look": "look", "positions": "positions"}
# These fill only an argument with no default. Case and underscores do not count. N, M, L, K, d,
# theta and Rss are absent on purpose: each has two meanings in published code.
_SPELLINGS = {
    "X": "data samples matx snapshots xdata xmat datamatrix snapshotmatrix receivedsignal "
    "receivedsignals receiveddata recsig rxsignal rxdata",
    "R": "rx rxx rhat rxhat rxxhat ryy cxx rsample scm cov covmat covmatrix covariance "
    "covariancematrix samplecov samplecovariance corrmatrix correlationmatrix",
    "a": "a0 as abar adesired apresumed anominal alook asoi sv sv0 steervec steervector "
    "steeringvec steeringvector lookvector",
    "look": "lookdeg lookangledeg lookdirectiondeg",
    "sector_deg": "sectordeg",
    "n_interferers": "ninterferers numinterferers",
    "interferers": "interferers interferersdeg",
    "noise_power": "noisepower noisevar noisevariance",
    "reference": "reference referencesignal refsignal trainingsignal desiredsignal",
}
SPELLINGS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}


class UnfilledArguments(ValueError):
    """A function has arguments with no input, option or default. `call` has a blank for each."""

    def __init__(self, function: str, names: Sequence[str], call: str) -> None:
        self.names, self.call = list(names), call.removeprefix("w = ")
        super().__init__(
            f"{function} needs {', '.join(names)}, which cannot be filled by name; give a value as "
            f"an option (+method.NAME.{names[0]}=VALUE), or write out the call and fill in its "
            f"blanks: --call 'NAME={self.call}'. `ppbss check` lists the inputs that a call may use"
        )


def spelt_input(argument: str) -> str | None:
    """The input that an argument's name usually stands for, if there is one."""
    return SPELLINGS.get(argument.lower().replace("_", ""))


def match_options(
    function: str, arguments: Sequence[str], options: Collection[str], takes_any: bool = False
) -> dict[str, str]:
    """The option that each argument gets, whatever the case in which the option was typed.

    An option without an argument is refused, unless the function `takes_any`.
    """
    matched: dict[str, str] = {}
    for option in options:
        alike = [name for name in arguments if name.lower() == option.lower()]
        name = alike[0] if len(alike) == 1 else option
        if name not in arguments and not takes_any:
            raise unknown(f"argument of {function}", option, arguments)
        if name in matched:
            raise ValueError(f"the option {name} is given twice, in different cases")
        matched[name] = option
    return matched


def match_inputs(
    function: str, arguments: Sequence[str], with_default: Collection[str], plain: Mapping[str, str]
) -> dict[str, str]:
    """The input that each of `arguments` gets, by the `plain` names and then by SPELLINGS."""
    matched = {name: plain[name.lower()] for name in arguments if name.lower() in plain}
    for source in plain.values():
        if len(names := [name for name in matched if matched[name] == source]) > 1:
            raise ValueError(
                f"{function} takes both {' and '.join(names)}, and only one can be filled by "
                "name; rename the other, or give it a value as an option"
            )
    spelt = {name: spelt_input(name) for name in arguments if name not in with_default}
    claimed = [*matched.values(), *spelt.values()]
    for name, found in spelt.items():
        # Beside a covariance, `snapshots` is as likely to be their number.
        is_count = name.lower() == "snapshots" and "R" in claimed
        if found and claimed.count(found) == 1 and not is_count:
            matched[name] = found
    return matched


def default_hints(
    inputs: Mapping[str, str], defaults: Mapping[str, Any]
) -> list[tuple[str, dict[str, Any]]]:
    """A hint for each argument that gets an array by its name, but has a number as its default.

    The number is only a placeholder if no other input could stand in for the array.
    """
    arrays = {
        "X": ("the snapshots", {"R"}),
        "R": ("the covariance", {"X"}),
        "a": ("the steering vector", {"look", "reference"}),
    }
    hints = []
    for name, source in inputs.items():
        (words, stand_ins), number = arrays.get(source, ("", set())), defaults.get(name)
        if stand_ins & {*inputs.values()} and type(number) in (int, float):
            text = f"its argument {name} gets {words}, but has the default {number:g}"
            hints.append((text, {name: number}))
    return hints


def option_variables(options: Mapping[str, Any], taken: Collection[str]) -> dict[str, str]:
    """The variable that stands for each option in a call: its own name, unless that is taken."""
    return {
        option: option if option.isidentifier() and option not in taken else f"option_{number}"
        for number, option in enumerate(options, 1)
    }


def inputs_among(names: Collection[str], hidden: Collection[str]) -> tuple[str, ...]:
    """The inputs that a call uses. A user's own option or function of the same name wins."""
    return tuple(name for name in INPUTS if name in names and name not in hidden)
