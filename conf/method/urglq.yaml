# @package method.urglq
_target_: baselines.URGLQ
directions: ${scene.interferers}
solver: ${solver}
span_deg: 8.0
nodes: 3
sector_deg: 4.0
