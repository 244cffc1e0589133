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

_about_:
  label: CMC-PPBSS
  style: {color: "#D55E00", marker: "o", linestyle: "-", front: 3}
  candidates:
    window_deg: [0.0, 0.5, 1.0, 2.0, 3.0, 5.0]
    circle_points: [1800, 36000]
  citation:
    author: Mohammadzadeh, Saeed and de Lamare, Rodrigo C. and Zakharov, Yuriy
    title: Covariance Matrix Construction with Preprocessing-Based Spatial Sampling for Robust
      Adaptive Beamforming
    journal: arXiv:2510.17823
    year: 2025
