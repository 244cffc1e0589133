# @package method.glc
_target_: baselines.GLC
