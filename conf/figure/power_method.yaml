kind: power_method
overrides: [scenario=look, 'sweep.values=[10]']
iterations: 6
