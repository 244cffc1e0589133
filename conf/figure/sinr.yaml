# The paper's eight SINR figures: one for each scenario and sweep.
kind: sinr
scenarios: [look, random_sv, gain_phase, geometry]
sweeps: [snr, snapshots]
