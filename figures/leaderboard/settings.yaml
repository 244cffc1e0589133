versions:
  python: 3.11.7
  ppbss: 0.3.0
  numpy: 2.4.6
  scipy: 1.17.1
  cvxpy: 1.9.4
  clarabel: 0.11.1
runs: 100
seed: 0
average: linear
solver: dual
snr_db:
- -10
- 10
- 30
waveforms:
- gaussian
- qpsk
scene:
  array: line
  sensors: 12
  spacing: 0.5
  positions: null
  snapshots: 100
  window: null
  inr_db: 30
  sir_db: null
  look: 0
  sector_deg: 4.0
  interferers:
  - 30
  - 50
  unit_norm: true
  signal_free: false
scenarios:
  look:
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
  random_sv:
    applies_to: all
    keep_norm: false
    errors:
      random_vector:
        _target_: experiments.mismatch.RandomVectorError
        max_norm: 0.5477225575051661
  gain_phase:
    applies_to: all
    keep_norm: false
    errors:
      signal_direction:
        _target_: experiments.mismatch.DirectionError
        of: signal
        max_deg: 4
      gain_phase:
        _target_: experiments.mismatch.GainPhaseError
        gain_std: 0.05
        phase_std_deg: 4.5
  geometry:
    applies_to: all
    keep_norm: false
    errors:
      positions:
        _target_: experiments.mismatch.PositionError
        max_shift: 0.05
    scene:
      snapshots: 50
  moving:
    applies_to: all
    keep_norm: false
    errors:
      drift:
        _target_: experiments.mismatch.Drift
        degrees: 6
  none:
    applies_to: all
    keep_norm: false
    errors: {}
  coherent_scattering:
    applies_to: all
    keep_norm: false
    errors:
      coherent_scattering:
        _target_: experiments.mismatch.CoherentScattering
        paths: 4
        std_deg: 2
  incoherent_scattering:
    applies_to: all
    keep_norm: false
    errors:
      incoherent_scattering:
        _target_: experiments.mismatch.IncoherentScattering
        paths: 4
        std_deg: 4
  wavefront:
    applies_to: all
    keep_norm: false
    errors:
      wavefront:
        _target_: experiments.mismatch.WavefrontDistortion
        step_std_rad: 0.2
  coupling:
    applies_to: all
    keep_norm: false
    errors:
      coupling:
        _target_: experiments.mismatch.MutualCoupling
        magnitudes:
        - 0.3
        - 0.1
  multipath:
    applies_to: all
    keep_norm: false
    errors:
      multipath:
        _target_: experiments.mismatch.Multipath
        echoes: 2
        amplitude: 0.3
        max_deg: 80
        ring_max_deg: 180
  uneven_noise:
    applies_to: all
    keep_norm: false
    errors:
      uneven_noise:
        _target_: experiments.mismatch.UnevenNoise
        max_db: 3
method:
  auto:
    _target_: ppbss.Auto
    sector_deg: 4.0
  das:
    _target_: baselines.DelayAndSum
  eigenspace:
    _target_: baselines.Eigenspace
  est:
    _target_: baselines.EST
    solver: dual
    sector_deg: 4.0
    grid_points: 200
    mismatch: 0.1
    rank: 3
  frost:
    _target_: baselines.Frost
    step: 0.1
  glc:
    _target_: baselines.GLC
  gu_leshem:
    _target_: baselines.GuLeshem
    solver: dual
    sector_deg: 4.0
  jade:
    _target_: baselines.JADE
  loaded:
    _target_: baselines.DiagonalLoading
    loading_db: 10.0
  meps:
    _target_: baselines.MEPS
    sector_deg: 4.0
    grid_points: 201
    signal_points: 12
  ppbss:
    _target_: ppbss.PPBSS
    coarse: average
    match_trace: true
    sector_deg: 4.0
    window_deg: 5.0
    degree: 2
    circle_points: 1800
    signal_points: 12
    tolerance: 0.001
    max_iterations: 100
  ppbss_literal:
    _target_: ppbss.PPBSS
    coarse: first
    match_trace: false
    sector_deg: 4.0
    window_deg: 5.0
    degree: 2
    circle_points: 1800
    signal_points: 12
    tolerance: 0.001
    max_iterations: 100
  ppbss_refined:
    _target_: ppbss.RefinedPPBSS
    coarse: capon
    match_trace: true
    sector_deg: 4.0
    window_deg: 5.0
    degree: 2
    circle_points: 1800
    signal_points: 12
    tolerance: 0.001
    max_iterations: 100
    project: true
    exact_sectors: true
    weighted_fit: true
    interpolate: true
  rls:
    _target_: baselines.RLS
    forgetting: 0.99
  robust_capon:
    _target_: baselines.RobustCapon
    radius: 0.7
  selfcal:
    _target_: ppbss.SelfCalibrating
    sector_deg: 4.0
  smi:
    _target_: baselines.SMI
  smoothing:
    _target_: baselines.Smoothing
    subarray: null
  spss:
    _target_: baselines.SPSS
    grid: orthogonal
    sector_deg: 4.0
    taper_scale: 1.0
  sub:
    _target_: baselines.SUB
    share: 0.7
  subspace:
    _target_: baselines.Subspace
    span_deg: 8.0
    share: 0.7
    sector_deg: 4.0
  sv:
    _target_: baselines.SV
    solver: dual
    sector_deg: 4.0
  taper:
    _target_: baselines.Taper
    width: 0.1
  urglq:
    _target_: baselines.URGLQ
    solver: dual
    span_deg: 8.0
    nodes: 3
    sector_deg: 4.0
  worst_case:
    _target_: baselines.WorstCase
    radius: 0.7
    solver: dual
second_board:
  runs: 30
  scenes:
    paper:
      array: line
      sensors: 12
      spacing: 0.5
      positions: null
      snapshots: 100
      window: null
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
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 2.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 4
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    classic:
      array: line
      sensors: 10
      spacing: 0.5
      positions: null
      snapshots: 30
      window: null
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
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 2.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 4
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    small:
      array: line
      sensors: 4
      spacing: 0.5
      positions: null
      snapshots: 200
      window: null
      inr_db: 30
      sir_db: null
      look: 0
      sector_deg: 4.0
      interferers:
      - -40
      - 25
      unit_norm: false
      signal_free: false
      waveform: gaussian
      interferer_waveform: gaussian
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 2.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 4
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    long:
      array: line
      sensors: 32
      spacing: 0.5
      positions: null
      snapshots: 200
      window: null
      inr_db: 30
      sir_db: null
      look: 0
      sector_deg: 1.5
      interferers:
      - 5
      - -25
      unit_norm: false
      signal_free: false
      waveform: gaussian
      interferer_waveform: gaussian
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 0.75
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 1.5
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    near:
      array: line
      sensors: 8
      spacing: 0.5
      positions: null
      snapshots: 200
      window: null
      inr_db: 30
      sir_db: null
      look: 40
      sector_deg: 4.0
      interferers:
      - 47
      - -15
      unit_norm: false
      signal_free: false
      waveform: gaussian
      interferer_waveform: gaussian
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 2.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 4
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    ring:
      array: ring
      sensors: 8
      spacing: 0.5
      positions: null
      snapshots: 100
      window: null
      inr_db: 30
      sir_db: null
      look: 0
      sector_deg: 4.0
      interferers:
      - 75
      - -130
      unit_norm: false
      signal_free: false
      waveform: gaussian
      interferer_waveform: gaussian
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 2.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 4
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
    sparse:
      array: line
      sensors: 6
      spacing: 0.5
      positions:
      - 0
      - 0.5
      - 2
      - 5
      - 6
      - 8.5
      snapshots: 100
      window: null
      inr_db: 30
      sir_db: null
      look: 0
      sector_deg: 2.0
      interferers:
      - 20
      - -45
      unit_norm: false
      signal_free: false
      waveform: gaussian
      interferer_waveform: gaussian
      scenarios:
        none:
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        pointing:
          pointing:
            _target_: experiments.mismatch.PointingError
            degrees: 1.0
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        gain_phase:
          signal_direction:
            _target_: experiments.mismatch.DirectionError
            of: signal
            max_deg: 2.0
          gain_phase:
            _target_: experiments.mismatch.GainPhaseError
            gain_std: 0.05
            phase_std_deg: 4.5
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        moving:
          drift:
            _target_: experiments.mismatch.Drift
            degrees: 6
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        repeater:
          repeater:
            _target_: experiments.mismatch.Repeater
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        correlated:
          correlated:
            _target_: experiments.mismatch.Repeater
            correlation: 0.9
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
        impulsive:
          impulsive:
            _target_: experiments.mismatch.ImpulsiveNoise
            probability: 0.05
            level_db: 30
          off_grid:
            _target_: experiments.mismatch.DirectionError
            of: interferers
            max_deg: 0.5
  tuned:
    paper:
      est:
        mismatch: 0.0001
        rank: 1
      frost:
        step: 0.02
      loaded:
        loading_db: 25.0
      meps:
        grid_points: 451
      ppbss:
        window_deg: 3.0
        circle_points: 36000
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 1.0
      robust_capon:
        radius: 0.9
      smoothing:
        subarray: null
      spss:
        grid: orthogonal
        taper_scale: 3.0
      sub:
        share: 0.99
      subspace:
        span_deg: 0.1
        share: 0.3
      taper:
        width: 0.5
      urglq:
        span_deg: 4.0
        nodes: 3
      worst_case:
        radius: 0.9
    classic:
      est:
        mismatch: 0.0001
        rank: 2
      frost:
        step: 0.2
      loaded:
        loading_db: 25.0
      meps:
        grid_points: 1801
      ppbss:
        window_deg: 3.0
        circle_points: 36000
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 1.0
      robust_capon:
        radius: 0.9
      smoothing:
        subarray: 4
      spss:
        grid: fixed
        taper_scale: 1.0
      sub:
        share: 0.99
      subspace:
        span_deg: 8.0
        share: 0.95
      taper:
        width: 0.3
      urglq:
        span_deg: 4.0
        nodes: 3
      worst_case:
        radius: 0.9
    small:
      est:
        mismatch: 0.0001
        rank: 1
      frost:
        step: 0.05
      loaded:
        loading_db: 15.0
      meps:
        grid_points: 3601
      ppbss:
        window_deg: 5.0
        circle_points: 1800
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 0.995
      robust_capon:
        radius: 0.3
      smoothing:
        subarray: null
      spss:
        grid: orthogonal
        taper_scale: 2.0
      sub:
        share: 0.999
      subspace:
        span_deg: 0.5
        share: 0.3
      taper:
        width: 0.1
      urglq:
        span_deg: 1.0
        nodes: 3
      worst_case:
        radius: 0.3
    long:
      est:
        mismatch: 0.0001
        rank: 2
      frost:
        step: 0.05
      loaded:
        loading_db: 25.0
      meps:
        grid_points: 7201
      ppbss:
        window_deg: 2.0
        circle_points: 36000
      ppbss_literal:
        window_deg: 2.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 1.0
      robust_capon:
        radius: 0.8
      smoothing:
        subarray: 11
      spss:
        grid: orthogonal
        taper_scale: 3.0
      sub:
        share: 0.8
      subspace:
        span_deg: 0.1
        share: 0.3
      taper:
        width: 0.05
      urglq:
        span_deg: 16.0
        nodes: 3
      worst_case:
        radius: 0.8
    near:
      est:
        mismatch: 0.0001
        rank: 1
      frost:
        step: 0.1
      loaded:
        loading_db: 10.0
      meps:
        grid_points: 7201
      ppbss:
        window_deg: 1.0
        circle_points: 36000
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 1.0
      robust_capon:
        radius: 0.2
      smoothing:
        subarray: 7
      spss:
        grid: fixed
        taper_scale: 0.01
      sub:
        share: 0.99
      subspace:
        span_deg: 0.5
        share: 0.3
      taper:
        width: 0.003
      urglq:
        span_deg: 4.0
        nodes: 5
      worst_case:
        radius: 0.2
    ring:
      est:
        mismatch: 0.0001
        rank: 2
      frost:
        step: 0.1
      loaded:
        loading_db: 20.0
      meps:
        grid_points: 3601
      ppbss:
        window_deg: 5.0
        circle_points: 1800
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 1
      rls:
        forgetting: 1.0
      robust_capon:
        radius: 0.8
      smoothing:
        subarray: null
      spss:
        grid: orthogonal
        taper_scale: 1.0
      sub:
        share: 0.99
      subspace:
        span_deg: 8.0
        share: 0.95
      taper:
        width: 0.5
      urglq:
        span_deg: 2.0
        nodes: 3
      worst_case:
        radius: 0.8
    sparse:
      est:
        mismatch: 0.0001
        rank: 2
      frost:
        step: 0.1
      loaded:
        loading_db: 15.0
      meps:
        grid_points: 7201
      ppbss:
        window_deg: 0.0
        circle_points: 36000
      ppbss_literal:
        window_deg: 5.0
        circle_points: 36000
      ppbss_refined:
        window_deg: 5.0
        degree: 2
      rls:
        forgetting: 0.98
      robust_capon:
        radius: 0.5
      smoothing:
        subarray: null
      spss:
        grid: orthogonal
        taper_scale: 1.0
      sub:
        share: 0.999
      subspace:
        span_deg: 0.5
        share: 0.3
      taper:
        width: 0.03
      urglq:
        span_deg: 8.0
        nodes: 3
      worst_case:
        radius: 0.5
