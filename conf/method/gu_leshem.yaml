# @package method.gu_leshem
_target_: baselines.GuLeshem
solver: ${solver}
sector_deg: 4.0
