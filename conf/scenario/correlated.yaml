# The first interferer sends a noisy copy of the wanted signal.
name: correlated
errors:
  correlated: {_target_: experiments.mismatch.Repeater, correlation: 0.9}

_about_:
  title: a correlated interferer
