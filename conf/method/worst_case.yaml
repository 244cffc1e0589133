# Worst-case performance optimisation.
# @package method.worst_case
_target_: baselines.WorstCase
radius: 0.7
solver: ${solver}
