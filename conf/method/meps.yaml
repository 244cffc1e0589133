# Reconstruction from the maximum-entropy spectrum.
# @package method.meps
_target_: baselines.MEPS
sector_deg: ${scene.sector_deg}
grid_points: 201
signal_points: 12

_about_:
  label: CMC-MEPS
  style: {color: "#56B4E9", marker: "+", linestyle: "-"}
  candidates:
    grid_points: [201, 451, 901, 1801, 3601, 7201]
  citation:
    author: Mohammadzadeh, Saeed and Nascimento, V{\'\i}tor H. and de Lamare, Rodrigo C. and
      Kukrer, Osman
    title: Maximum Entropy-Based Interference-Plus-Noise Covariance Matrix Reconstruction for
      Robust Adaptive Beamforming
    journal: IEEE Signal Processing Letters
    volume: 27
    pages: 845--849
    year: 2020
    doi: 10.1109/LSP.2020.2994527
