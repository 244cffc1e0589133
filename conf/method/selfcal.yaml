# Fits the array's errors and the sources to the data.
# @package method.selfcal
_target_: ppbss.SelfCalibrating
sector_deg: ${scene.sector_deg}
