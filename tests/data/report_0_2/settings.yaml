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
methods:
- das
- smi
runs: 2
seed: 0
average: linear
solver: cvxpy
method:
  das:
    _target_: baselines.DelayAndSum
  smi:
    _target_: baselines.SMI
scenarios:
- applies_to: all
  errors: {}
  name: none
report_files:
- beampattern.csv
- beampattern.pdf
- beampattern.png
- beampattern.tex
- none_inr.csv
- none_inr.pdf
- none_inr.png
- none_inr.tex
- preview.tex
- references.bib
- results/none_inr/config.yaml
- results/none_inr/curves.csv
- results/none_inr/trials.parquet
- section.tex
- table_difference.csv
- table_difference.tex
- table_loss.csv
- table_loss.tex
- table_time.csv
- table_time.tex
