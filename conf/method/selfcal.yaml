# @package method.selfcal
_target_: ppbss.SelfCalibrating
sector_deg: 4.0
