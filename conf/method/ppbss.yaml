# The paper's method: covariance reconstruction from sampled interferer sectors.
# @package method.ppbss
_target_: ppbss.PPBSS
n_interferers: ${count:${scene.interferers}}
coarse: average
match_trace: true
sector_deg: ${scene.sector_deg}
window_deg: 5.0
degree: 2
circle_points: 1800
signal_points: 12
tolerance: 0.001
max_iterations: 100
