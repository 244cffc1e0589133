kind: correlation
overrides: [scenario=look, 'sweep.values=[-20]']
