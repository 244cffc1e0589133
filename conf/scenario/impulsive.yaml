# The noise is 30 dB stronger in a random 5% of the snapshots.
name: impulsive
errors:
  impulsive: {_target_: experiments.mismatch.ImpulsiveNoise, probability: 0.05, level_db: 30}

_about_:
  title: impulsive noise
