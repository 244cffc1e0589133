# Each sensor is coupled to its neighbours.
name: coupling
errors:
  coupling: {_target_: experiments.mismatch.MutualCoupling, magnitudes: [0.3, 0.1]}

_about_:
  title: mutual coupling
