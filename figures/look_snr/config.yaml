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
  name: look_snr
  kind: sinr
  columns:
    scenario: text
    sweep: text
    x: number
    method: text
    sinr_db: number
    ci_low_db: number
    ci_high_db: number
    runs: number
    failed: number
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
    signal_direction:
      _target_: experiments.mismatch.DirectionError
      of: signal
      max_deg: 4
    interferer_directions:
      _target_: experiments.mismatch.DirectionError
      of: interferers
      max_deg: 4
  name: look
methods:
- ppbss
- est
- urglq
- sv
- sub
- spss
- meps
metrics: null
runs: 100
seed: 0
average: linear
solver: cvxpy
sweep:
  key: scene.snr_db
  values:
  - -20
  - -15
  - -10
  - -5
  - 0
  - 5
  - 10
  - 15
  - 20
  - 25
  - 30
  - 35
  - 40
method:
  ppbss:
    _target_: ppbss.PPBSS
    n_interferers: 2
    coarse: average
    match_trace: true
    sector_deg: 4.0
    window_deg: 5.0
    degree: 2
    circle_points: 1800
    signal_points: 12
    tolerance: 0.001
    max_iterations: 100
  est:
    _target_: baselines.EST
    n_interferers: 2
    solver: cvxpy
    sector_deg: 4.0
    grid_points: 200
    mismatch: 0.1
    rank: 3
  urglq:
    _target_: baselines.URGLQ
    directions:
    - 30
    - 50
    solver: cvxpy
    span_deg: 8.0
    nodes: 3
    sector_deg: 4.0
  sv:
    _target_: baselines.SV
    solver: cvxpy
    sector_deg: 4.0
  sub:
    _target_: baselines.SUB
    share: 0.7
  spss:
    _target_: baselines.SPSS
    grid: orthogonal
    sector_deg: 4.0
    taper_scale: 1.0
  meps:
    _target_: baselines.MEPS
    sector_deg: 4.0
    grid_points: 201
    signal_points: 12
