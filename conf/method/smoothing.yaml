# MVDR after forward-backward spatial smoothing. Uniform lines only.
# @package method.smoothing
_target_: baselines.Smoothing
subarray: null

_about_:
  label: Spatial smoothing
  style: {color: "#1B7837", marker: [6, 1, 0], linestyle: ":"}
  candidates:
    subarray: [null, third_of_sensors, half_of_sensors, all_sensors_but_one]
