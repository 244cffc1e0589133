# MVDR with diagonal loading, 10 dB above the noise.
# @package method.loaded
_target_: baselines.DiagonalLoading
loading_db: 10.0
