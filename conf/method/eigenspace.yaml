# @package method.eigenspace
_target_: baselines.Eigenspace
n_interferers: ${count:${scene.interferers}}
