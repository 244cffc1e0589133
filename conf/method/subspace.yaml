# Yuan and Gan's reconstruction from subspace estimates of the interferers.
# @package method.subspace
_target_: baselines.Subspace
directions: ${scene.interferers}
span_deg: 8.0
share: 0.7
sector_deg: ${scene.sector_deg}
