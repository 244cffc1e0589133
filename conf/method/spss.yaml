# @package method.spss
_target_: baselines.SPSS
