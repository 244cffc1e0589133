# Steering-vector estimation with little prior knowledge.
# @package method.sv
_target_: baselines.SV
solver: ${solver}
sector_deg: ${scene.sector_deg}

_about_:
  label: CMC-SV
  style: {color: "#CC79A7", marker: "D", linestyle: ":"}
  citation:
    author: Khabbazibasmenj, A. and Vorobyov, S. A. and Hassanien, A.
    title: Robust Adaptive Beamforming Based on Steering Vector Estimation with as Little as
      Possible Prior Information
    journal: IEEE Transactions on Signal Processing
    volume: 60
    number: 6
    pages: 2974--2987
    year: 2012
