# Blind separation by fourth-order cumulants, for non-Gaussian sources.
# @package method.jade
_target_: baselines.JADE
n_interferers: ${count:${scene.interferers}}

_about_:
  label: JADE
  style: {color: "#225555", marker: [3, 1, 0], linestyle: ":"}
  citation:
    author: Cardoso, Jean-Fran{\c{c}}ois and Souloumiac, Antoine
    title: Blind Beamforming for Non-{Gaussian} Signals
    journal: IEE Proceedings F (Radar and Signal Processing)
    volume: 140
    number: 6
    pages: 362--370
    year: 1993
    doi: 10.1049/ip-f-2.1993.0054
