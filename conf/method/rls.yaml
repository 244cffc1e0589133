# Recursive least squares: MVDR on a covariance that forgets.
# @package method.rls
_target_: baselines.RLS
forgetting: 0.99

_about_:
  label: RLS
  style: {color: "#7F7F00", marker: "P", linestyle: "-"}
  candidates:
    forgetting: [0.9, 0.95, 0.98, 0.99, 0.995, 0.999, 1.0]
