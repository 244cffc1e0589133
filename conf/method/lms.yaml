# Normalised LMS. It is told the wanted waveform.
# @package method.lms
_target_: baselines.LMS
step: 0.1

_about_:
  label: LMS
  style: {color: "#EE6677", marker: "2", linestyle: "-."}
  candidates:
    step: [0.003, 0.01, 0.03, 0.1, 0.2, 0.5, 1.0, 1.5]
