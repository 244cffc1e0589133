# Delay and sum.
# @package method.das
_target_: baselines.DelayAndSum
