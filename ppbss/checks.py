"""Checks on options, each with one message that names the option and its range."""

import difflib
import math
from collections.abc import Callable, Collection, Iterable
from numbers import Integral, Real
from typing import Any

# The most sensors in a recording. The methods' time grows as L³, and their memory as L².
MAX_SENSORS = 1024


class DataWarning(UserWarning):
    """The warning that the data or the array has a defect, which was worked around.

    Examples are a dead sensor, fewer snapshots than sensors, and a spacing above half a wavelength.
    The message names each defect and what was done about it. It is a `UserWarning`.
    """


def check_number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, above: bool = False
) -> None:
    """Require a finite number from `low` (excluded if `above`) to `high`."""
    if _is_finite(value) and low <= value <= high and not (above and value == low):
        return
    limits = []
    if low > -math.inf:
        limits.append(f" above {low:g}" if above else f" of at least {low:g}")
    if high < math.inf:
        limits.append(f" at most {high:g}")
    raise ValueError(f"{name} must be a finite number{' and'.join(limits)}, not {value!r}")


def check_count(name: str, value: Any, low: int = 0, *, optional: bool = False) -> None:
    if value is None and optional:
        return
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < low:
        alternative = ", or None (null in a config) to estimate it" if optional else ""
        raise ValueError(
            f"{name} must be a whole number of at least {low}{alternative}, not {value!r}"
        )


def check_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if not any(isinstance(value, type(choice)) and value == choice for choice in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")


def check_flag(name: str, value: Any) -> None:
    check_choice(name, value, (True, False))


def check_angle(name: str, value: Any) -> None:
    if not _is_finite(value) or abs(value) > 90:
        raise ValueError(
            f"{name} must be from -90 to 90, not {value!r}: angles are degrees from broadside"
        )


def check_azimuth(name: str, value: Any) -> None:
    if not _is_finite(value) or abs(value) > 360:
        raise ValueError(
            f"{name} must be from -360 to 360, not {value!r}: angles are azimuths in degrees"
        )


def check_angles(
    name: str, values: Any, check: Callable[[str, Any], None] = check_angle
) -> tuple[float, ...]:
    """Require a list of angles, and return it in immutable form."""
    if isinstance(values, str | dict) or not isinstance(values, Collection):
        raise ValueError(f"{name} must be a list of angles such as [30,50], not {values!r}")
    for value in values:
        check(f"each of {name}", value)
    return tuple(float(value) for value in values)


def check_sector(half_width: Any, name: str = "sector_deg") -> None:
    check_number(name, half_width, 0.1, 45)


def check_radius(value: Any) -> None:
    """Require the radius of a ball round a unit-norm steering vector."""
    try:
        check_number("radius", value, 0, 0.999, above=True)
    except ValueError as error:
        if not _is_finite(value) or value < 1:
            raise
        sizes = [size for size in (4, 8, 10, 12, 16, 32, 64) if value < math.sqrt(size)]
        examples = ", ".join(f"{value / math.sqrt(size):.3g} for L = {size}" for size in sizes)
        raise ValueError(
            f"{error}: steering vectors have unit norm here, so a paper's {value:g} for vectors "
            f"of norm √L is {value:g}/√L{examples and ', which is ' + examples}"
        ) from None


def unknown(kind: str, given: object, choices: Iterable[str]) -> ValueError:
    """Return the error for an unknown name. It suggests the nearest choice, and lists them all."""
    choices = list(choices)
    nearest = difflib.get_close_matches(str(given), choices, n=1)
    hint = f" (did you mean {nearest[0]}?)" if nearest else ""
    valid = f"choose from {', '.join(choices)}" if choices else "there are none"
    return ValueError(f"unknown {kind} '{given}'{hint}; {valid}")


def _is_finite(value: Any) -> bool:
    if getattr(value, "shape", None) == ():
        value = value.item()
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
