# Reconstruction by spatial power spectrum sampling. Uniform lines only.
# @package method.spss
_target_: baselines.SPSS
