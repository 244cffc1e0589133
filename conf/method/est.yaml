# Reconstruction from an estimate of each source's steering vector and power.
# @package method.est
_target_: baselines.EST
n_interferers: ${count:${scene.interferers}}
solver: ${solver}
sector_deg: ${scene.sector_deg}
grid_points: 200
mismatch: 0.1
rank: 3
