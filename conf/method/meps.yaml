# @package method.meps
_target_: baselines.MEPS
sector_deg: 4.0
grid_points: 201
signal_points: 12
