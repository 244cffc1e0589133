name: moving
errors:
  drift: {_target_: experiments.mismatch.Drift, degrees: 6}
