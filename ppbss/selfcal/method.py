"""The self-calibrating beamformer and its read-out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ppbss.array import SensorArray
from ppbss.beamformer import Beamformer, observe
from ppbss.checks import check_sector
from ppbss.observation import Observation
from ppbss.selfcal.estimate import estimate
from ppbss.selfcal.impulses import without_impulses
from ppbss.selfcal.model import angles_of, unpack
from ppbss.types import Complex, Mask, Real


@dataclass(frozen=True)
class Calibration:
    """What `SelfCalibrating` found. Each field has the leading axes of x, then the shape shown.

    Sources come strongest first. D is the most in any trial; NaN (or False) pads the others.
    A sensor responds to a plane wave with gain · exp(j phase), at its position plus its shift, and
    then couples to its neighbours. No array can see a common gain, phase or shift, nor a line a
    phase or shift that grows along it: the gains' geometric mean is 1, and phases and shifts have
    no mean, nor on a line a slope.
    """

    directions: Real  # (D,), degrees
    powers_db: Real  # (D,), above the noise at one sensor
    wanted: Mask  # (D,), True for the sources that are not nulled
    gains: Real  # (L,), of amplitude
    phases_deg: Real  # (L,)
    shifts: Real  # (L,), wavelengths along the line; (L, 2) on a planar array
    trusted: Mask  # (), False where the model did not hold, and the weights do not use this fit
    coupling: Complex  # (3,), between sensors at the three shortest distances; 0 if none is seen


@dataclass(frozen=True, kw_only=True)
class SelfCalibrating(Beamformer):
    """MVDR on an array that is calibrated from the same snapshots. This project's own method.

    It fits the sources' directions and each sensor's gain, phase, shift and coupling to the signal
    subspace, learning from the data how large each kind of error is, and rebuilds the interference
    covariance from the fitted vectors. It keeps the source nearest `look`. Where its model fails,
    it falls back on weights that need none. docs/selfcal.md has the derivation and limits.

    Options:
        sector_deg: the wanted signal is taken to lie within this many degrees of `look`.

    >>> from ppbss import LinearArray
    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> SelfCalibrating().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        check_sector(self.sector_deg)

    def calibration(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Calibration:
        """The sources and sensor errors found, for the same arguments as `weights`."""
        data, leading = observe(x, array, look)
        found = estimate(without_impulses(data, array), array, float(look), self.sector_deg)
        most = np.isfinite(found.powers).sum(axis=-1).max(initial=0)
        log_gains, phases, shifts, coupling = unpack(array, found.errors)
        fields = {
            "directions": angles_of(array, found.bearings[:, :most]),
            "powers_db": 10 * np.log10(found.powers[:, :most]),
            "wanted": found.wanted[:, :most],
            "gains": np.exp(log_gains),
            "phases_deg": np.degrees(phases),
            "shifts": shifts.mT if array.all_round else shifts[:, 0],
            "trusted": found.trusted,
            "coupling": coupling,
        }
        return Calibration(**{name: v.reshape(leading + v.shape[1:]) for name, v in fields.items()})

    def _weights(self, data: Observation, array: SensorArray, look: float) -> Complex:
        return estimate(without_impulses(data, array), array, look, self.sector_deg).weights
