# @package method.sub
_target_: baselines.SUB
share: 0.7
