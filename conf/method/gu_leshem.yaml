# Gu and Leshem's reconstruction from the Capon spectrum.
# @package method.gu_leshem
_target_: baselines.GuLeshem
solver: ${solver}
sector_deg: ${scene.sector_deg}
