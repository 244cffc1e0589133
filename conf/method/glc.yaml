# MVDR on a covariance shrunk toward the identity, with no parameter.
# @package method.glc
_target_: baselines.GLC

_about_:
  label: GLC
  style: {color: "#994455", marker: "|", linestyle: "-."}
  citation:
    author: Du, L. and Li, J. and Stoica, P.
    title: Fully Automatic Computation of Diagonal Loading Levels for Robust Adaptive Beamforming
    journal: IEEE Transactions on Aerospace and Electronic Systems
    volume: 46
    number: 1
    pages: 449--458
    year: 2010
