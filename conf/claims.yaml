# The paper's statements about its figures. The margins were fixed before anything was measured:
# "near" is within 3 dB of optimal at every point, "about N" is N ± 3 dB, a range is widened by
# 1 dB each way, and "A beats B" needs the paired 95% interval of the difference above zero.
#
# A check names a function of experiments/suites/paper/claims/measures.py, its arguments, and one test:
#   within: [low, high]   every value lies in this range
#   clearly_above: n      every value's whole interval lies above n
# `at: [low, high]` keeps those points of the figure's axis. A claim holds if all its checks do.
readings:
  default: []
  soi_only: [scenario.applies_to=soi]
  literal:
    - method.ppbss.coarse=${method.ppbss_literal.coarse}
    - method.ppbss.match_trace=${method.ppbss_literal.match_trace}
  per_sensor: [scene.unit_norm=false]
  est_bound: [method.est.mismatch=1.2]    # 0.1 for unit-norm vectors is 0.1 × 12 for norm √12

claims:
  1:
    figure: look_snr
    text: PPBSS, URGLQ, MEPS and EST are near optimal
    checks: [{measure: loss, methods: [ppbss, urglq, meps, est], within: [-.inf, 3]}]
  2:
    figure: look_snr
    text: SUB gives about 35 dB at SNR 40
    checks: [{measure: level, method: sub, at: [40, 40], within: [32, 38]}]
  3:
    figure: look_snr
    text: SPSS and SV lose more than 6 dB at SNR 40
    checks: [{measure: loss, methods: [spss, sv], at: [40, 40], within: [6, .inf]}]
  4:
    figure: look_snapshots
    text: PPBSS, MEPS and URGLQ are near optimal, and EST improves with K
    checks:
      - {measure: loss, methods: [ppbss, meps, urglq], within: [-.inf, 3]}
      - {measure: improvement, method: est, clearly_above: 0}
  5:
    figure: look_snapshots
    text: SUB gives 12 to 14 dB
    checks: [{measure: level, method: sub, within: [11, 15]}]
  6:
    figure: look_snapshots
    text: SPSS gives 2 to 5 dB
    checks: [{measure: level, method: spss, within: [1, 6]}]
  7:
    figure: random_sv_snr
    text: SV's loss grows with SNR
    checks: [{measure: loss_growth, method: sv, clearly_above: 0}]
  8:
    figure: random_sv_snr
    text: PPBSS beats EST, URGLQ and MEPS
    checks: [{measure: lead, winners: [ppbss], losers: [est, urglq, meps], clearly_above: 0}]
  9:
    figure: random_sv_snapshots
    text: PPBSS beats all six baselines
    checks:
      - &beats_all
        {measure: lead, winners: [ppbss], losers: [est, urglq, sv, sub, spss, meps], clearly_above: 0}
  10:
    figure: gain_phase_snr
    text: PPBSS is near optimal
    checks: [{measure: loss, methods: [ppbss], within: [-.inf, 3]}]
  11:
    figure: gain_phase_snr
    text: Above SNR 10, PPBSS and URGLQ beat the rest
    checks:
      - measure: lead
        winners: [ppbss, urglq]
        losers: [est, sv, sub, spss, meps]
        at: [15, .inf]
        clearly_above: 0
  12:
    figure: gain_phase_snr
    text: At SNR −20, SV beats PPBSS
    checks: [{measure: lead, winners: [sv], losers: [ppbss], at: [-20, -20], clearly_above: 0}]
  13:
    figure: gain_phase_snr
    text: EST's loss grows with SNR
    checks: [{measure: loss_growth, method: est, clearly_above: 0}]
  14:
    figure: gain_phase_snr
    text: SUB gives about 30 dB at SNR 10
    checks: [{measure: level, method: sub, at: [10, 10], within: [27, 33]}]
  15:
    figure: gain_phase_snr
    text: SPSS is the worst at SNR 40
    checks:
      - measure: lead
        winners: [ppbss, est, urglq, sv, sub, meps]
        losers: [spss]
        at: [40, 40]
        clearly_above: 0
  16:
    figure: geometry_snr
    text: PPBSS beats all six baselines at every SNR
    checks: [*beats_all]
  17:
    figure: geometry_snapshots
    text: SPSS and SV are the two worst
    checks:
      - {measure: lead, winners: [ppbss, est, urglq, sub, meps], losers: [spss, sv], clearly_above: 0}
  18:
    figure: power_method
    text: After two iterations the eigenvalue is within 0.1% of the exact one
    checks: [{measure: eigenvalue_error, iterations: 2, within: [-.inf, 0.1]}]
  19:
    figure: doa
    text: Above 0 dB the direction MSE is within 3 dB of the Cramér-Rao bound
    checks: [{measure: excess_over_bound, at: [5, .inf], within: [-.inf, 3]}]
  20:
    figure: correlation
    text: Matching columns of the true and the reconstructed covariance correlate above 0.95
    checks: [{measure: column_correlation, within: [0.95, .inf]}]
  21:
    figure: beampattern_rho
    text: Nulls deepen as ρ grows, and fill as η grows
    checks:
      - {measure: null_change, sign: -1, clearly_above: 0}
      - {measure: null_change, figure: beampattern_eta, sign: 1, clearly_above: 0}
  22:
    figure: look_snr
    text: The cross term dropped in appendix A is under a tenth of the MSE
    checks: [{measure: cross_term_share, within: [-0.1, 0.1]}]
