errors:
  own: {_target_: "mine.py:EveryField"}
  direction: {_target_: experiments.mismatch.DirectionError, of: signal, max_deg: 2}
  drift: {_target_: experiments.mismatch.Drift, degrees: 1}
  gain_phase: {_target_: experiments.mismatch.GainPhaseError, gain_std: 0.02, phase_std_deg: 2}
  positions: {_target_: experiments.mismatch.PositionError, max_shift: 0.01}
  vector: {_target_: experiments.mismatch.RandomVectorError, max_norm: 0.1}
