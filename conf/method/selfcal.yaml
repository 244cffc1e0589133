# Fits the array's errors and the sources to the data.
# @package method.selfcal
_target_: ppbss.SelfCalibrating
sector_deg: ${scene.sector_deg}

_about_:
  label: Self-calibrating
  style: {color: "#332288", marker: "*", linestyle: "-", front: 1}
