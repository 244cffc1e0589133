# @package method.smi
_target_: baselines.SMI
