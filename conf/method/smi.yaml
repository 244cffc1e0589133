# Sample-matrix inversion: MVDR on the sample covariance.
# @package method.smi
_target_: baselines.SMI

_about_:
  label: Sample-matrix MVDR
  style: {color: "#AA4499", marker: "<", linestyle: "--"}
