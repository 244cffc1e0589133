kind: tracks
overrides:
  - scenario=moving
  - sweep.values=[10]
  - scene.interferers=[30,50]
  - scene.inr_db=30
  - method.ppbss.n_interferers=null
