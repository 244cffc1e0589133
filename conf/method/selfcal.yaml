# @package method.selfcal
_target_: ppbss.SelfCalibrating
