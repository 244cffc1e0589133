# @package _global_
scene:
  snapshots: 50
scenario:
  name: geometry
  errors:
    positions: {_target_: experiments.mismatch.PositionError, max_shift: 0.05}
