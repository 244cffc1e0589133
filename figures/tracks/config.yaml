format_version: 1
versions:
  python: 3.11.7
  ppbss: 0.3.0
  numpy: 2.4.6
  scipy: 1.17.1
  cvxpy: 1.9.4
  clarabel: 0.11.1
  pandas: 3.1.2
  matplotlib: 3.11.2
  hydra-core: 1.3.8
figure:
  name: tracks
  kind: tracks
  overrides:
  - scenario=moving
  - sweep.values=[10]
  - scene.interferers=[30,50]
  - scene.inr_db=30
  - method.ppbss.n_interferers=null
  columns:
    interferer: number
    snapshot: number
    true_deg: number
    estimate_deg: number
    fitted_deg: number
    sector_low_deg: number
    sector_high_deg: number
scene:
  array: line
  sensors: 12
  spacing: 0.5
  positions: null
  snapshots: 100
  window: null
  snr_db: 20
  inr_db: 30
  sir_db: null
  look: 0
  sector_deg: 4.0
  interferers:
  - 30
  - 50
  unit_norm: true
  signal_free: false
  waveform: gaussian
  interferer_waveform: gaussian
scenario:
  applies_to: all
  keep_norm: false
  errors:
    drift:
      _target_: experiments.mismatch.Drift
      degrees: 6
  name: moving
methods:
- ppbss
metrics: null
runs: 100
seed: 0
average: linear
solver: cvxpy
sweep:
  key: scene.snr_db
  values:
  - 10
method:
  ppbss:
    _target_: ppbss.PPBSS
    n_interferers: null
    coarse: average
    match_trace: true
    sector_deg: 4.0
    window_deg: 5.0
    degree: 2
    circle_points: 1800
    signal_points: 12
    tolerance: 0.001
    max_iterations: 100
links:
  method.ppbss.n_interferers: null
