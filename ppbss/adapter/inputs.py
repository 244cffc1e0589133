"""What a method may be given: a batch of trials, and the inputs that are made from it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ppbss.adapter.faults import CannotRun
from ppbss.array import LinearArray, SensorArray
from ppbss.linalg import adjoint, sample_covariance
from ppbss.types import Complex

INPUTS = {
    "X": "the snapshots, sensors by snapshots",
    "R": "their sample covariance, X X^H / K",
    "a": "the presumed steering vector, with entries of modulus 1",
    "look": "the presumed direction, in degrees",
    "positions": "the sensors' positions, in wavelengths",
    "array": "the array object, in Python only",
    "sector_deg": "half the width of the wanted signal's sector, in degrees",
    "L": "the number of sensors",
    "K": "the number of snapshots",
    "n_interferers": "told: the number of interferers",
    "interferers": "told: the interferers' nominal directions, in degrees",
    "noise_power": "told: the nominal noise power at each sensor",
    "reference": "told: the wanted waveform, with unit power",
}
# A receiver does not know these, so a report discloses them, and the boards withhold them.
TOLD = ("n_interferers", "interferers", "noise_power", "reference")
# These have one value for each trial. The others are shared by a batch.
OF_EACH_TRIAL = ("X", "R", "reference")


@dataclass(frozen=True)
class Batch:
    """T trials of L sensors and K snapshots. It holds no truth beyond the told inputs."""

    x: Complex  # (T, L, K)
    array: SensorArray
    look: float
    sector_deg: float = 4.0
    told: Mapping[str, Any] = field(default_factory=dict)  # `reference` is (T, K)
    seeds: Sequence[int] | None = None  # one for each trial; None leaves the generators alone
    wants_history: bool = False  # whether to call an object's `history` in the place of `weights`

    def __len__(self) -> int:
        return len(self.x)

    def part(self, trials: slice = slice(None), snapshots: Any = slice(None)) -> "Batch":
        """The batch of some of the trials, with some of their snapshots."""
        told = dict(self.told)
        if "reference" in told:
            told["reference"] = told["reference"][trials][:, snapshots]
        seeds = None if self.seeds is None else self.seeds[trials]
        return replace(self, x=self.x[trials][..., snapshots], told=told, seeds=seeds)

    def values(self, names: Sequence[str], opposite_sign: bool = False) -> dict[str, Any]:
        """New copies of the named inputs. Those of OF_EACH_TRIAL have the trial as first axis.

        With `opposite_sign`, the complex inputs are conjugated.
        """
        values = {name: self._value(name) for name in names}
        copied = np.conj if opposite_sign else np.copy
        return {n: copied(v) if isinstance(v, np.ndarray) else v for n, v in values.items()}

    def _value(self, name: str) -> Any:
        array = self.array
        match name:
            case "X":
                return self.x
            case "R":
                return hermitian(sample_covariance(self.x))
            case "a":
                return np.sqrt(array.n_sensors) * array.steering(self.look)
            case "positions":
                return np.array(array.positions if isinstance(array, LinearArray) else array.xy)
            case "array":
                return array
            case "look" | "sector_deg":
                return float(getattr(self, name))
            case "L" | "K":
                return self.x.shape[1 if name == "L" else 2]
        if name not in self.told:
            raise CannotRun(
                f"the method needs the told input {name}, which only a simulated scene has; a "
                "recording tells a method nothing about its sources, so choose another method, or "
                "give the value in your own code"
            )
        return self.told[name]


def hermitian(matrices: Complex) -> Complex:
    """The Hermitian part of each matrix (..., L, L), to the last bit.

    MATLAB's `eig` sorts the eigenvalues of a Hermitian matrix, and not those of any other.
    """
    return (matrices + adjoint(matrices)) / 2
