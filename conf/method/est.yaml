# @package method.est
_target_: baselines.EST
n_interferers: ${count:${scene.interferers}}
solver: ${solver}
sector_deg: 4.0
grid_points: 200
mismatch: 0.1
rank: 3
