"""What a user's function is given, and which of its arguments gets what."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ppbss.array import LinearArray, SensorArray
from ppbss.checks import unknown
from ppbss.linalg import sample_covariance
from ppbss.types import Complex

# The arguments that need no option, in lower case. Python functions may also take `array`.
INPUTS = ("x", "r", "a", "look", "positions")


def inputs(x: Complex, array: SensorArray, look: float, opposite_sign: bool) -> dict[str, Any]:
    """The value of each of INPUTS, for snapshots x (..., L, K). All are new arrays."""
    signed = np.conj if opposite_sign else np.copy
    x = signed(x)
    return {
        "x": x,
        "r": sample_covariance(x),
        "a": np.sqrt(array.n_sensors) * signed(array.steering(look)),
        "look": float(look),
        "positions": np.array(array.positions if isinstance(array, LinearArray) else array.xy),
    }


def match_options(
    function: str, arguments: Sequence[str], options: Mapping[str, Any], takes_any: bool = False
) -> dict[str, Any]:
    """The options, each under the name of its argument, whatever the case in which it was typed.

    An option without an argument is refused, unless the function `takes_any`.
    """
    matched: dict[str, Any] = {}
    for option, value in options.items():
        alike = [name for name in arguments if name.lower() == option.lower()]
        name = alike[0] if len(alike) == 1 else option
        if name not in arguments and not takes_any:
            raise unknown(f"argument of {function}", option, arguments)
        if name in matched:
            raise ValueError(f"the option {name} is given twice, in different cases")
        matched[name] = value
    return matched


def match_inputs(
    function: str, arguments: Sequence[str], options: Collection[str], offered: Collection[str]
) -> dict[str, str]:
    """Which of the `offered` inputs each argument gets. An option of that name wins."""
    matched = {n: n.lower() for n in arguments if n.lower() in offered and n not in options}
    for source in offered:
        if len(names := [name for name in matched if matched[name] == source]) > 1:
            raise ValueError(
                f"{function} takes both {' and '.join(names)}, and only one can be filled by "
                "name; rename the other, or give it a value as an option"
            )
    return matched


def unfilled(function: str, names: Sequence[str], other_way: str) -> ValueError:
    """The refusal of arguments that have neither a value nor a default."""
    return ValueError(
        f"{function} needs {', '.join(names)}, and only {', '.join(INPUTS)} are filled by name; "
        f"give a value as an option (+method.NAME.{names[0]}=VALUE), or {other_way}"
    )
