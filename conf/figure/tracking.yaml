kind: losses
title: Along one record, at an SNR of 0 dB for the whole array
columns_per_row: 2
overrides:
  - sweep=time
  - sweep.values=[5,10,20,30,50,70,90,110,130,150,175,200]
  - scene.snr_db=0
  - methods=[ppbss,est,urglq,sv,sub,spss,meps,rls]
panels:
  "The paper's scene:\nan interferer switches on at the line":
    - scenario=onset
    - &onset sweep.values=[5,10,20,30,50,70,100,101,102,105,110,120,150,200]
  "The paper's scene:\nthe interferers move by 6°": [scenario=moving]
  "The classic scene:\nan interferer switches on at the line":
    [scenario=onset, *onset, scene=classic, scene.snr_db=-10]
  "The classic scene:\nthe interferers move by 6°":
    [scenario=moving, scene=classic, scene.snr_db=-10]
verticals: [[100], [], [100], []]
