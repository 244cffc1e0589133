# Li, Stoica and Wang's robust Capon beamformer.
# @package method.robust_capon
_target_: baselines.RobustCapon
radius: 0.7

_about_:
  label: Robust Capon
  style: {color: "#997700", marker: "3", linestyle: "-."}
  candidates:
    radius: [0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, sector_radius]
  citation:
    author: Li, Jian and Stoica, Petre and Wang, Zhisong
    title: On Robust {Capon} Beamforming and Diagonal Loading
    journal: IEEE Transactions on Signal Processing
    volume: 51
    number: 7
    pages: 1702--1715
    year: 2003
    doi: 10.1109/TSP.2003.812831
