# Reconstruction by Gauss-Legendre quadrature, with the signal removed.
# @package method.urglq
_target_: baselines.URGLQ
directions: ${scene.interferers}
solver: ${solver}
span_deg: 8.0
nodes: 3
sector_deg: ${scene.sector_deg}
