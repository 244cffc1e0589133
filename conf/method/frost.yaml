# Frost's constrained LMS, with a normalised step.
# @package method.frost
_target_: baselines.Frost
step: 0.1

_about_:
  label: Frost
  style: {color: "#00A0B0", marker: "d", linestyle: "--"}
  candidates:
    step: [0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0]
