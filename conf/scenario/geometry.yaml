# Each sensor is up to 0.05 wavelengths out of place.
# @package _global_
scene:
  snapshots: 50
scenario:
  name: geometry
  errors:
    positions: {_target_: experiments.mismatch.PositionError, max_shift: 0.05}

_about_:
  title: sensor position errors
