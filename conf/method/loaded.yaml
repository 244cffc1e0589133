# MVDR with diagonal loading, 10 dB above the noise.
# @package method.loaded
_target_: baselines.DiagonalLoading
loading_db: 10.0

_about_:
  label: Diagonal loading
  style: {color: "#44AA99", marker: ">", linestyle: "-."}
  candidates:
    loading_db: [-10.0, 0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0]
