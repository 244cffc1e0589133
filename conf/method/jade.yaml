# Blind separation by fourth-order cumulants, for non-Gaussian sources.
# @package method.jade
_target_: baselines.JADE
n_interferers: ${count:${scene.interferers}}
