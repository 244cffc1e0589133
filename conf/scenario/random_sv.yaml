# Each steering vector has a random error of its own.
name: random_sv
errors:
  random_vector: {_target_: experiments.mismatch.RandomVectorError, max_norm: 0.5477225575051661}  # √0.3

_about_:
  title: random steering-vector errors
