# PPBSS exactly as printed.
# @package method.ppbss_literal
_target_: ppbss.PPBSS
n_interferers: ${count:${scene.interferers}}
coarse: first
match_trace: false
sector_deg: ${scene.sector_deg}
window_deg: 5.0
degree: 2
circle_points: 1800
signal_points: 12
tolerance: 0.001
max_iterations: 100

_about_:
  label: CMC-PPBSS as printed
  style: {color: "#882255", marker: "X", linestyle: ":"}
  candidates:
    window_deg: [0.0, 0.5, 1.0, 2.0, 3.0, 5.0]
    circle_points: [1800, 36000]
  citation: ppbss
