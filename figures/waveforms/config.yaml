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
  name: waveforms
  kind: losses
  title: By the wanted signal's waveform, with an error of its own on each source
  columns_per_row: 4
  overrides:
  - scenario=random_sv
  - methods=[auto,selfcal,ppbss]
  - sweep.values=[-10,0,10,20,30,40]
  panels:
    Gaussian:
    - scene.waveform=gaussian
    QPSK:
    - scene.waveform=qpsk
    16-QAM:
    - scene.waveform=qam16
    Shaped QPSK:
    - scene.waveform=shaped_qpsk
    FM:
    - scene.waveform=fm
    Tone:
    - scene.waveform=tone
    Band-limited Gaussian:
    - scene.waveform=bandlimited
    Bursts:
    - scene.waveform=bursts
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
  waveform: bursts
  interferer_waveform: gaussian
scenario:
  applies_to: all
  keep_norm: false
  errors:
    random_vector:
      _target_: experiments.mismatch.RandomVectorError
      max_norm: 0.5477225575051661
  name: random_sv
methods:
- auto
- selfcal
- ppbss
metrics: null
runs: 100
seed: 0
average: linear
solver: cvxpy
sweep:
  key: scene.snr_db
  values:
  - -10
  - 0
  - 10
  - 20
  - 30
  - 40
method:
  auto:
    _target_: ppbss.Auto
    sector_deg: 4.0
  selfcal:
    _target_: ppbss.SelfCalibrating
    sector_deg: 4.0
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
