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
  name: tracking
  kind: losses
  title: Along one record, at an SNR of 0 dB for the whole array
  columns_per_row: 2
  overrides:
  - sweep=time
  - sweep.values=[5,10,20,30,50,70,90,110,130,150,175,200]
  - scene.snr_db=0
  - methods=[ppbss,est,urglq,sv,sub,spss,meps,rls]
  panels:
    ? 'The paper''s scene:

      an interferer switches on at the line'
    : - scenario=onset
      - sweep.values=[5,10,20,30,50,70,100,101,102,105,110,120,150,200]
    ? 'The paper''s scene:

      the interferers move by 6°'
    : - scenario=moving
    ? 'The classic scene:

      an interferer switches on at the line'
    : - scenario=onset
      - sweep.values=[5,10,20,30,50,70,100,101,102,105,110,120,150,200]
      - scene=classic
      - scene.snr_db=-10
    ? 'The classic scene:

      the interferers move by 6°'
    : - scenario=moving
      - scene=classic
      - scene.snr_db=-10
  verticals:
  - - 100
  - []
  - - 100
  - []
  columns:
    panel: text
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
  sensors: 10
  spacing: 0.5
  positions: null
  snapshots: 30
  window: null
  snr_db: -10
  inr_db: 30
  sir_db: null
  look: 5
  sector_deg: 4.0
  interferers:
  - -50
  - -20
  unit_norm: false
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
- est
- urglq
- sv
- sub
- spss
- meps
- rls
metrics: null
runs: 100
seed: 0
average: linear
solver: cvxpy
sweep:
  key: time
  values:
  - 5
  - 10
  - 20
  - 30
  - 50
  - 70
  - 90
  - 110
  - 130
  - 150
  - 175
  - 200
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
    - -50
    - -20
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
  rls:
    _target_: baselines.RLS
    forgetting: 0.99
