# @package method.jade
_target_: baselines.JADE
n_interferers: ${count:${scene.interferers}}
