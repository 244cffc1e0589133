# Reconstruction by spatial power spectrum sampling. Uniform lines only.
# @package method.spss
_target_: baselines.SPSS
grid: orthogonal
sector_deg: ${scene.sector_deg}
taper_scale: 1.0

_about_:
  label: CMC-SPSS
  style: {color: "#666666", marker: "x", linestyle: "-."}
  candidates:
    grid: [orthogonal, fixed]
    taper_scale: [0.01, 0.1, 0.3, 1.0, 2.0, 3.0, 5.0, 10.0]
  citation:
    author: Zhang and Liu and Leng and Wang and Shi
    journal: IEEE Signal Processing Letters
    year: 2016
    doi: 10.1109/LSP.2015.2504954
