# Each sensor has a gain and a phase error, and the signal is up to 4° off.
name: gain_phase
errors:
  # Named as in look.yaml, so that the two together draw this error once.
  signal_direction: {_target_: experiments.mismatch.DirectionError, of: signal, max_deg: 4}
  gain_phase: {_target_: experiments.mismatch.GainPhaseError, gain_std: 0.05, phase_std_deg: 4.5}

_about_:
  title: gain and phase errors
