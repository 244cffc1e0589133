# MVDR on a tapered covariance, which widens the nulls.
# @package method.taper
_target_: baselines.Taper
width: 0.1
