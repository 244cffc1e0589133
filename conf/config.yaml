# Every file in method/ is loaded too; `methods` chooses among them.
defaults:
  - _self_
  - scenario: look
  - sweep: snr

scene:
  array: line             # or ring, where directions are azimuths all round
  sensors: 12
  spacing: 0.5            # wavelengths between neighbours
  snapshots: 100
  snr_db: 20
  inr_db: 30              # one number, or one for each interferer
  look: 0                 # degrees from broadside
  interferers: [30, 50]
  unit_norm: true         # false: steering vectors of norm √L, so SNR and INR are per sensor
  waveform: gaussian      # or qpsk, qam16, shaped_qpsk, fm, tone, bandlimited, bursts
  interferer_waveform: gaussian

scenario:
  applies_to: all         # soi: the errors spare the interferers
  errors: {}

methods: [ppbss, est, urglq, sv, sub, spss, meps]
runs: 100
seed: 0
average: linear           # or db
solver: cvxpy             # or dual

# These change where and how fast the trials run, never their results.
jobs: -1                  # -1: every core
cluster: null             # local, or a Dask scheduler's address
memory_gb: 2              # for each process
cache: true
cache_dir: .ppbss-cache
out: null                 # null: a new folder under outputs/
