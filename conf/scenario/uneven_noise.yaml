# Each sensor's noise power is up to 3 dB off.
name: uneven_noise
errors:
  uneven_noise: {_target_: experiments.mismatch.UnevenNoise, max_db: 3}

_about_:
  title: uneven noise
