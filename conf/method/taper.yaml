# MVDR on a tapered covariance, which widens the nulls.
# @package method.taper
_target_: baselines.Taper
width: 0.1

_about_:
  label: Covariance taper
  style: {color: "#A6761D", marker: [5, 2, 0], linestyle: "-."}
  candidates:
    width: [0.001, 0.003, 0.01, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0]
