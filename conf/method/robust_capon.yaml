# Li, Stoica and Wang's robust Capon beamformer.
# @package method.robust_capon
_target_: baselines.RobustCapon
radius: 0.7
