# The second board's tuned settings by scene, written by `make leaderboard`.
paper:
  est: {mismatch: 0.0001, rank: 1}
  frost: {step: 0.02}
  loaded: {loading_db: 25.0}
  meps: {grid_points: 451}
  ppbss: {window_deg: 3.0, circle_points: 36000}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 1.0}
  robust_capon: {radius: 0.9}
  smoothing: {subarray: null}
  spss: {grid: orthogonal, taper_scale: 3.0}
  sub: {share: 0.99}
  subspace: {span_deg: 0.1, share: 0.3}
  taper: {width: 0.5}
  urglq: {span_deg: 4.0, nodes: 3}
  worst_case: {radius: 0.9}
classic:
  est: {mismatch: 0.0001, rank: 2}
  frost: {step: 0.2}
  loaded: {loading_db: 25.0}
  meps: {grid_points: 1801}
  ppbss: {window_deg: 3.0, circle_points: 36000}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 1.0}
  robust_capon: {radius: 0.9}
  smoothing: {subarray: 4}
  spss: {grid: fixed, taper_scale: 1.0}
  sub: {share: 0.99}
  subspace: {span_deg: 8.0, share: 0.95}
  taper: {width: 0.3}
  urglq: {span_deg: 4.0, nodes: 3}
  worst_case: {radius: 0.9}
small:
  est: {mismatch: 0.0001, rank: 1}
  frost: {step: 0.05}
  loaded: {loading_db: 15.0}
  meps: {grid_points: 3601}
  ppbss: {window_deg: 5.0, circle_points: 1800}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 0.995}
  robust_capon: {radius: 0.3}
  smoothing: {subarray: null}
  spss: {grid: orthogonal, taper_scale: 2.0}
  sub: {share: 0.999}
  subspace: {span_deg: 0.5, share: 0.3}
  taper: {width: 0.1}
  urglq: {span_deg: 1.0, nodes: 3}
  worst_case: {radius: 0.3}
long:
  est: {mismatch: 0.0001, rank: 2}
  frost: {step: 0.05}
  loaded: {loading_db: 25.0}
  meps: {grid_points: 7201}
  ppbss: {window_deg: 2.0, circle_points: 36000}
  ppbss_literal: {window_deg: 2.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 1.0}
  robust_capon: {radius: 0.8}
  smoothing: {subarray: 11}
  spss: {grid: orthogonal, taper_scale: 3.0}
  sub: {share: 0.8}
  subspace: {span_deg: 0.1, share: 0.3}
  taper: {width: 0.05}
  urglq: {span_deg: 16.0, nodes: 3}
  worst_case: {radius: 0.8}
near:
  est: {mismatch: 0.0001, rank: 1}
  frost: {step: 0.1}
  loaded: {loading_db: 10.0}
  meps: {grid_points: 7201}
  ppbss: {window_deg: 1.0, circle_points: 36000}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 1.0}
  robust_capon: {radius: 0.2}
  smoothing: {subarray: 7}
  spss: {grid: fixed, taper_scale: 0.01}
  sub: {share: 0.99}
  subspace: {span_deg: 0.5, share: 0.3}
  taper: {width: 0.003}
  urglq: {span_deg: 4.0, nodes: 5}
  worst_case: {radius: 0.2}
ring:
  est: {mismatch: 0.0001, rank: 2}
  frost: {step: 0.1}
  loaded: {loading_db: 20.0}
  meps: {grid_points: 3601}
  ppbss: {window_deg: 5.0, circle_points: 1800}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 1}
  rls: {forgetting: 1.0}
  robust_capon: {radius: 0.8}
  smoothing: {subarray: null}
  spss: {grid: orthogonal, taper_scale: 1.0}
  sub: {share: 0.99}
  subspace: {span_deg: 8.0, share: 0.95}
  taper: {width: 0.5}
  urglq: {span_deg: 2.0, nodes: 3}
  worst_case: {radius: 0.8}
sparse:
  est: {mismatch: 0.0001, rank: 2}
  frost: {step: 0.1}
  loaded: {loading_db: 15.0}
  meps: {grid_points: 7201}
  ppbss: {window_deg: 0.0, circle_points: 36000}
  ppbss_literal: {window_deg: 5.0, circle_points: 36000}
  ppbss_refined: {window_deg: 5.0, degree: 2}
  rls: {forgetting: 0.98}
  robust_capon: {radius: 0.5}
  smoothing: {subarray: null}
  spss: {grid: orthogonal, taper_scale: 1.0}
  sub: {share: 0.999}
  subspace: {span_deg: 0.5, share: 0.3}
  taper: {width: 0.03}
  urglq: {span_deg: 8.0, nodes: 3}
  worst_case: {radius: 0.5}
