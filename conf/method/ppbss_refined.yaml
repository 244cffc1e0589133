# Our variant of PPBSS, with more accurate directions, for other arrays and scenes.
# @package method.ppbss_refined
_target_: ppbss.RefinedPPBSS
n_interferers: ${count:${scene.interferers}}
coarse: capon
match_trace: true
sector_deg: ${scene.sector_deg}
window_deg: 5.0
degree: 2
circle_points: 1800
signal_points: 12
tolerance: 0.001
max_iterations: 100
project: true
exact_sectors: true
weighted_fit: true
interpolate: true

_about_:
  label: Refined PPBSS
  style: {color: "#B2182B", marker: "_", linestyle: "--", front: 2}
  candidates:
    window_deg: [0.0, 0.5, 1.0, 2.0, 3.0, 5.0]
    degree: [0, 1, 2]
  citation: ppbss
  caveat: >-
    is the suite's own variant of the cited method, with different direction finding, and is not in
    that paper
