# The estimator assumes interferers far above the wanted signal, so that signal is kept weak.
# Look-direction errors put the true directions off the estimator's grid.
kind: doa
overrides: [scenario=look, scene.snr_db=-20, sweep.key=scene.inr_db]
panels:
  One interferer: ['scene.interferers=[30]']
  Two interferers: ['scene.interferers=[30,50]']
