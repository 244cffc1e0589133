# MVDR with the presumed vector projected on the signal subspace.
# @package method.eigenspace
_target_: baselines.Eigenspace
n_interferers: ${count:${scene.interferers}}
