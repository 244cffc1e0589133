# MVDR with the presumed vector projected on the signal subspace.
# @package method.eigenspace
_target_: baselines.Eigenspace
n_interferers: ${count:${scene.interferers}}

_about_:
  label: Eigenspace
  style: {color: "#66A61E", marker: "4", linestyle: "--"}
  citation:
    author: Chang, L. and Yeh, C. C.
    title: Performance of {DMI} and Eigenspace-Based Beamformers
    journal: IEEE Transactions on Antennas and Propagation
    volume: 40
    number: 11
    pages: 1336--1347
    year: 1992
    doi: 10.1109/8.202711
