# Steering-vector estimation with little prior knowledge.
# @package method.sv
_target_: baselines.SV
solver: ${solver}
sector_deg: ${scene.sector_deg}
