# Self-calibration, refined by the sources' waveforms. The default for recordings.
# @package method.auto
_target_: ppbss.Auto
sector_deg: ${scene.sector_deg}
