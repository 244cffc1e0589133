kind: beampattern
overrides: [scenario=none, 'sweep.values=[-10]']
vary: rho
levels: [0.001, 0.01, 0.1, 1]
