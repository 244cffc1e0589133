kind: losses
title: The self-calibrating beamformer
columns_per_row: 2
overrides: ['methods=[selfcal,ppbss,est,urglq,sv,sub,spss,meps]']
best_of: [est, urglq, sv, sub, spss, meps]
panels:
  Look-direction errors: [scenario=look]
  Gain and phase errors: [scenario=gain_phase]
  Sensor position errors: [scenario=geometry]
  Random steering-vector errors: [scenario=random_sv]
