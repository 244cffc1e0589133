name: uneven_noise
errors:
  uneven_noise: {_target_: experiments.mismatch.UnevenNoise, max_db: 3}
