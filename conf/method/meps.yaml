# Reconstruction from the maximum-entropy spectrum.
# @package method.meps
_target_: baselines.MEPS
sector_deg: ${scene.sector_deg}
grid_points: 201
signal_points: 12
