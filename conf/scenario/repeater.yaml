# The first interferer sends a copy of the wanted signal.
name: repeater
errors:
  repeater: {_target_: experiments.mismatch.Repeater}

_about_:
  title: a repeater
