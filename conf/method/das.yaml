# Delay and sum.
# @package method.das
_target_: baselines.DelayAndSum

_about_:
  label: Delay-and-sum
  style: {color: "#999933", marker: "1", linestyle: ":"}
