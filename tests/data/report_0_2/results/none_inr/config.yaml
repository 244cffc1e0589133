format_version: 1
versions:
  python: 3.11.7
  ppbss: 0.2.0
  numpy: 2.4.6
  scipy: 1.17.1
  cvxpy: 1.9.4
  clarabel: 0.11.1
  pandas: 3.1.2
  matplotlib: 3.11.2
  hydra-core: 1.3.8
figure:
  name: none_inr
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
  snr_db: 20
  inr_db: 30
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
  errors: {}
  name: none
methods:
- das
- smi
runs: 2
seed: 0
average: linear
solver: cvxpy
sweep:
  key: scene.inr_db
  values:
  - 0
  - 10
method:
  das:
    _target_: baselines.DelayAndSum
  smi:
    _target_: baselines.SMI
