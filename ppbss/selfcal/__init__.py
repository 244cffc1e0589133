"""The self-calibrating beamformer, which docs/selfcal.md derives."""

from ppbss.selfcal.method import Calibration, SelfCalibrating

__all__ = ["Calibration", "SelfCalibrating"]
