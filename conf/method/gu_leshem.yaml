# Gu and Leshem's reconstruction from the Capon spectrum.
# @package method.gu_leshem
_target_: baselines.GuLeshem
solver: ${solver}
sector_deg: ${scene.sector_deg}

_about_:
  label: Gu-Leshem
  style: {color: "#6699CC", marker: [6, 2, 0], linestyle: "--"}
  citation:
    author: Gu, Yujie and Leshem, Amir
    title: Robust Adaptive Beamforming Based on Interference Covariance Matrix Reconstruction
      and Steering Vector Estimation
    journal: IEEE Transactions on Signal Processing
    volume: 60
    number: 7
    pages: 3881--3885
    year: 2012
    doi: 10.1109/TSP.2012.2194289
