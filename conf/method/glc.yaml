# MVDR on a covariance shrunk toward the identity, with no parameter.
# @package method.glc
_target_: baselines.GLC
