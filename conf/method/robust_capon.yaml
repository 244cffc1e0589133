# @package method.robust_capon
_target_: baselines.RobustCapon
radius: 0.7
