kind: losses
title: By the wanted signal's waveform, with an error of its own on each source
columns_per_row: 4
overrides:
  - scenario=random_sv
  - methods=[auto,selfcal,ppbss]
  - sweep.values=[-10,0,10,20,30,40]
panels:
  Gaussian: [scene.waveform=gaussian]
  QPSK: [scene.waveform=qpsk]
  16-QAM: [scene.waveform=qam16]
  Shaped QPSK: [scene.waveform=shaped_qpsk]
  FM: [scene.waveform=fm]
  Tone: [scene.waveform=tone]
  Band-limited Gaussian: [scene.waveform=bandlimited]
  Bursts: [scene.waveform=bursts]
