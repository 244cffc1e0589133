# MVDR after forward-backward spatial smoothing. Uniform lines only.
# @package method.smoothing
_target_: baselines.Smoothing
subarray: null
