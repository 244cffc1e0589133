"""The self-calibrating beamformer and the calibration that it reports."""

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
    """The sources and the sensor errors that `SelfCalibrating.calibration` estimated.

    The leading axes of each field are those of the snapshots. Sources are listed strongest first,
    and a trial with fewer sources than the others is padded with NaN or False.

    A sensor receives a plane wave at its position plus its shift, multiplies it by
    gain · exp(j phase), and then couples to its neighbours. The data cannot show a gain, phase or
    shift that all sensors share, so the gains have a geometric mean of 1, and the phases and shifts
    a mean of 0. On a line, the phases and shifts also have no slope.

    Parameters
    ----------
    directions : ndarray of shape (..., sources)
        Each source's direction, in degrees.
    powers_db : ndarray of shape (..., sources)
        Each source's power at one sensor, in dB above the noise.
    wanted : bool ndarray of shape (..., sources)
        True for the sources that are not nulled.
    gains : ndarray of shape (..., sensors)
        Each sensor's amplitude gain.
    phases_deg : ndarray of shape (..., sensors)
        Each sensor's phase error, in degrees.
    shifts : ndarray of shape (..., sensors), or (..., sensors, 2) on a planar array
        Each sensor's displacement, in wavelengths.
    trusted : bool ndarray of shape (...)
        False where the model did not hold. The weights then do not use this fit.
    coupling : complex ndarray of shape (..., 3)
        The coupling between sensors at the three shortest distances, or 0 if none was found.
    """

    directions: Real
    powers_db: Real
    wanted: Mask
    gains: Real
    phases_deg: Real
    shifts: Real
    trusted: Mask
    coupling: Complex


@dataclass(frozen=True, kw_only=True)
class SelfCalibrating(Beamformer):
    """MVDR on an array that is calibrated from the snapshots that it beamforms.

    It fits the sources' directions and correlations, and each sensor's gain, phase, shift and
    coupling, to the signal subspace. The size of each kind of error is estimated from the data. It
    keeps the source nearest the look direction, and builds the interference covariance from the
    others. Where the model does not hold, it falls back on weights that need no model. This is the
    project's own method; docs/selfcal.md derives it and gives its limits.

    Parameters
    ----------
    sector_deg : float, default=4.0
        The wanted signal is taken to lie within this many degrees of the look direction.

    Examples
    --------
    >>> from ppbss import LinearArray
    >>> x = np.random.default_rng(0).normal(size=(5, 12, 200)).view(complex)
    >>> SelfCalibrating().weights(x, LinearArray.uniform(12), look=0.0).shape
    (5, 12)
    """

    sector_deg: float = 4.0

    def __post_init__(self) -> None:
        check_sector(self.sector_deg)

    def calibration(self, x: ArrayLike, array: SensorArray, look: float = 0.0) -> Calibration:
        """Estimate the sources and the sensors' errors.

        Parameters
        ----------
        x : array_like of shape (..., sensors, snapshots)
            Complex narrowband snapshots. Any leading axes are independent trials.
        array : LinearArray or PlanarArray
            The nominal array.
        look : float, default=0.0
            The presumed direction of the wanted signal, in degrees.

        Returns
        -------
        Calibration
            The fit of each trial, and whether the weights trust it.
        """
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
