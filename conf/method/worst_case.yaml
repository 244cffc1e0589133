# Worst-case performance optimisation.
# @package method.worst_case
_target_: baselines.WorstCase
radius: 0.7
solver: ${solver}

_about_:
  label: Worst-case
  style: {color: "#661100", marker: "p", linestyle: ":"}
  candidates:
    radius: [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, sector_radius]
  citation:
    author: Vorobyov, S. A. and Gershman, A. B. and Luo, Z.-Q.
    title: 'Robust Adaptive Beamforming Using Worst-Case Performance Optimization: A Solution
      to the Signal Mismatch Problem'
    journal: IEEE Transactions on Signal Processing
    volume: 51
    number: 2
    pages: 313--324
    year: 2003
    doi: 10.1109/TSP.2002.806865
