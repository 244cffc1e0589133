# Yuan and Gan's reconstruction from subspace estimates of the interferers.
# @package method.subspace
_target_: baselines.Subspace
directions: ${scene.interferers}
span_deg: 8.0
share: 0.7
sector_deg: ${scene.sector_deg}

_about_:
  label: Subspace reconstruction
  style: {color: "#7570B3", marker: "8", linestyle: "--"}
  candidates:
    span_deg: [0.1, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0]
    share: [0.3, 0.7, 0.95]
  citation:
    author: Yuan and Gan
    year: 2017
