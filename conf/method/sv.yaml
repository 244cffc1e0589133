# @package method.sv
_target_: baselines.SV
solver: ${solver}
sector_deg: 4.0
