# Reconstruction by Gauss-Legendre quadrature, with the signal removed.
# @package method.urglq
_target_: baselines.URGLQ
directions: ${scene.interferers}
solver: ${solver}
span_deg: 8.0
nodes: 3
sector_deg: ${scene.sector_deg}

_about_:
  label: CMC-URGLQ
  style: {color: "#009E73", marker: "^", linestyle: "-."}
  candidates:
    span_deg: [0.01, 0.1, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0]
    nodes: [3, 5]
  citation:
    author: Luo, Tao and Chen, Peng and Cao, Zhenxin and Zheng, Le and Wang, Zongxin
    title: '{URGLQ}: An Efficient Covariance Matrix Reconstruction Method for Robust Adaptive
      Beamforming'
    journal: IEEE Transactions on Aerospace and Electronic Systems
    volume: 59
    number: 5
    pages: 5634--5645
    year: 2023
    doi: 10.1109/TAES.2023.3263386
