# Reconstruction from an estimate of each source's steering vector and power.
# @package method.est
_target_: baselines.EST
n_interferers: ${count:${scene.interferers}}
solver: ${solver}
sector_deg: ${scene.sector_deg}
grid_points: 200
mismatch: 0.1
rank: 3

_about_:
  label: CMC-EST
  style: {color: "#0072B2", marker: "s", linestyle: "--"}
  candidates:
    mismatch: [0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.5]
    rank: [1, 2, 3]
  caveat: >-
    is unchecked: it has not been compared with its authors' paper, code or published curves
  citation:
    author: Zheng and Zheng and Wang and Zhang
    journal: IEEE Transactions on Vehicular Technology
    year: 2018
