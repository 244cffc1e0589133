# @package method.loaded
_target_: baselines.DiagonalLoading
loading_db: 10.0
