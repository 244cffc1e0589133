# The last interferer is silent for the first half of the snapshots.
name: onset
errors:
  onset: {_target_: experiments.mismatch.Onset, at: 0.5}

_about_:
  title: an interferer that switches on
