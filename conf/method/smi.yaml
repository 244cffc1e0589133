# Sample-matrix inversion: MVDR on the sample covariance.
# @package method.smi
_target_: baselines.SMI
