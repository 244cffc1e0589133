# Self-calibration, refined by the sources' waveforms. The default for recordings.
# @package method.auto
_target_: ppbss.Auto
sector_deg: ${scene.sector_deg}

_about_:
  label: Auto
  style: {color: "#D4009B", marker: [4, 1, 0], linestyle: "-", front: 2}
