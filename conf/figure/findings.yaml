kind: losses
title: Two findings on PPBSS
columns_per_row: 3
panels:
  "As printed, it loses its nulls\n(look-direction errors)":
    [scenario=look, 'methods=[ppbss,ppbss_literal]']
  "Gain and phase errors\non the wanted signal alone":
    [scenario=gain_phase, scenario.applies_to=soi, 'methods=[ppbss,urglq,meps]']
  "The same errors\non the interferers too":
    [scenario=gain_phase, scenario.applies_to=all, 'methods=[ppbss,urglq,meps]']
