# Every file in method/ is loaded too; `methods` chooses among them.
defaults:
  - _self_
  - scenario: look
  - scene: null           # the paper's, below. A named scene wins over what a scenario sets.
  - sweep: snr

scene:
  array: line             # or ring, where directions are azimuths all round
  sensors: 12
  spacing: 0.5            # wavelengths between neighbours
  positions: null         # wavelengths: a list for a line, or of [x, y]. Replaces the three above.
  snapshots: 100
  window: null            # if set, a method that is not recursive gets only the last so many snapshots
  snr_db: 20
  inr_db: 30              # one number, or one for each interferer
  sir_db: null            # if set, each interferer is this far below the signal, in place of inr_db
  look: 0                 # degrees from broadside
  sector_deg: 4.0         # half the width of the wanted signal's sector
  interferers: [30, 50]
  unit_norm: true         # false: steering vectors of norm √L, so SNR and INR are per sensor
  signal_free: false      # true: the snapshots lack the wanted signal, and the score has it
  waveform: gaussian      # or bpsk, qpsk, qam16, shaped_qpsk, fm, tone, bandlimited, bursts
  interferer_waveform: gaussian

scenario:
  applies_to: all         # soi: the errors spare the interferers
  keep_norm: false        # true: after its errors, each source's vector gets its nominal norm back
  errors: {}

methods: [ppbss, est, urglq, sv, sub, spss, meps]
metrics: null             # [wng_db, null_db]: measure these too, besides the SINR
runs: 100
seed: 0
average: linear           # or db
solver: cvxpy             # or dual
tune: false               # true: give each method its best options for this scene

# These change where and how fast the trials run, never their results.
jobs: -1                  # -1: every core
cluster: null             # local, or a Dask scheduler's address
memory_gb: 2              # for each process
cache: true
cache_dir: .ppbss-cache
out: null                 # null: a new folder under outputs/
