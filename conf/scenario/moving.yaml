# The interferers move by 6° during the snapshots.
name: moving
errors:
  drift: {_target_: experiments.mismatch.Drift, degrees: 6}

_about_:
  title: moving interferers
