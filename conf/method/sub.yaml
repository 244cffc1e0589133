# Projection of the presumed vector on a subspace of the shrunk covariance.
# @package method.sub
_target_: baselines.SUB
share: 0.7
