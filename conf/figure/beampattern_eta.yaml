kind: beampattern
overrides: [scenario=none, 'sweep.values=[-10]']
vary: eta
levels: [1, 10, 100, 1000]    # times the noise power
