# Projection of the presumed vector on a subspace of the shrunk covariance.
# @package method.sub
_target_: baselines.SUB
share: 0.7

_about_:
  label: CMC-SUB
  style: {color: "#E69F00", marker: "v", linestyle: "--"}
  candidates:
    share: [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999]
  caveat: >-
    is unchecked: it has not been compared with its authors' paper, code or published curves
  citation:
    author: Huang, F. and Sheng, W. X. and Ma, X. F.
    title: Modified Projection Approach for Robust Adaptive Array Beamforming
    journal: Signal Processing
    volume: 92
    pages: 1758--1763
    year: 2012
