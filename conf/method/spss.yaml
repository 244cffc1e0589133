# Reconstruction by spatial power spectrum sampling. Uniform lines only.
# @package method.spss
_target_: baselines.SPSS
grid: orthogonal
sector_deg: ${scene.sector_deg}
taper_scale: 1.0
